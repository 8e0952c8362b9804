/// Calls the natives whose work depends on the Move code around them.
module 0xbe::probe {
    use std::auth_data::AbstractionAuthData;
    use std::fungible_asset::{Self, FungibleAsset, TransferRef};
    use std::object::Object;
    use std::option::Option;
    use std::permissioned_signer;
    use std::string::{String, utf8};
    use std::table::{Self, Table};
    use std::transaction_context::{Self, EntryFunctionPayload};

    struct Tally has key { counts: Table<String, u64> }
    struct Point has drop { x: u64, tags: vector<String> }
    enum Shape has drop { Empty, Line { start: u8, end: u8 } }

    fun init_module(owner: &signer) {
        let counts = table::new();
        table::add(&mut counts, utf8(b"calls"), 0);
        move_to(owner, Tally { counts })
    }

    entry fun count(then_abort: bool): u64 acquires Tally {
        let count = table::borrow_mut(&mut borrow_global_mut<Tally>(@0xbe).counts, utf8(b"calls"));
        *count += 1;
        assert!(!then_abort, 1);
        *count
    }

    entry fun own_payload<T>(_who: &signer, _number: u16, _text: String): Option<EntryFunctionPayload> {
        transaction_context::entry_function_payload_internal()
    }

    entry fun draw_privately(): (bool, vector<u8>, vector<u8>) {
        use std::randomness::{fetch_and_increment_txn_counter, is_unbiasable};
        (is_unbiasable(), fetch_and_increment_txn_counter(), fetch_and_increment_txn_counter())
    }
    public entry fun draw_publicly() { draw_privately(); }

    public fun permissions(): (bool, bool, address, address) {
        let plain = std::create_signer::create_signer(@0x11);
        let limited = permissioned_signer::signer_from_permissioned_handle_impl(@0x11, @0x22);
        (
            permissioned_signer::is_permissioned_signer_impl(&plain),
            permissioned_signer::is_permissioned_signer_impl(&limited),
            std::signer::address_of(&limited),
            permissioned_signer::permission_address(&limited),
        )
    }

    entry fun print_and_abort() {
        std::debug::print(&Point { x: 7, tags: vector[utf8(b"a")] });
        descend(1);
        abort 1
    }
    public fun descend(levels: u64) { if (levels == 0) trace() else descend(levels - 1) }
    fun trace() { std::debug::print_stack_trace() }

    public fun withdraw<T: key>(_store: Object<T>, amount: u64, _right: &TransferRef): FungibleAsset {
        fungible_asset::of(amount * 2)
    }
    public fun deposit<T: key>(_store: Object<T>, asset: FungibleAsset, _right: &TransferRef) {
        assert!(fungible_asset::amount(&asset) < 100, 100)
    }
    public fun supply<T: key>(_store: Object<T>): Option<u128> { std::util::from_bytes(x"00") }
    public fun balance<T: key>(_store: Object<T>): u64 { 42 }
    fun private_balance<T: key>(_store: Object<T>): u64 { 43 }
    public fun reenter<T: key>(store: Object<T>): u64 { 0xbe::wallet::balance(store) }
    public fun authenticate(who: signer, _data: AbstractionAuthData): signer { who }
}

module 0xbe::wallet {
    use std::object::Object;
    use std::string::{String, utf8};

    public fun balance_by<T: key>(store: Object<T>, module_name: String, name: String): u64 {
        let target = std::function_info::new(@0xbe, module_name, name);
        std::dispatchable_fungible_asset::dispatchable_derived_balance(store, &target)
    }
    public fun balance<T: key>(store: Object<T>): u64 { balance_by(store, utf8(b"probe"), utf8(b"balance")) }
}
