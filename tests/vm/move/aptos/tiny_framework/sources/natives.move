module std::event {
    public native fun write_module_event_to_store<T>(event: T);
    public native fun write_to_event_store<T>(key: vector<u8>, count: u64, event: T);
}

module std::table {
    struct Table<phantom K, phantom V> has store { handle: address }
    struct Box<V> has key, drop, store { content: V }

    public fun new<K, V>(): Table<K, V> { Table { handle: new_table_handle<K, V>() } }
    public fun add<K, V>(table: &mut Table<K, V>, key: K, content: V) {
        add_box<K, V, Box<V>>(table, key, Box { content })
    }
    public fun borrow_mut<K, V>(table: &mut Table<K, V>, key: K): &mut V {
        &mut borrow_box_mut<K, V, Box<V>>(table, key).content
    }

    native fun new_table_handle<K, V>(): address;
    native fun add_box<K, V, B>(table: &mut Table<K, V>, key: K, box: Box<V>);
    native fun borrow_box<K, V, B>(table: &Table<K, V>, key: K): &Box<V>;
    native fun borrow_box_mut<K, V, B>(table: &mut Table<K, V>, key: K): &mut Box<V>;
    native fun contains_box<K, V, B>(table: &Table<K, V>, key: K): bool;
    native fun remove_box<K, V, B>(table: &mut Table<K, V>, key: K): Box<V>;
    native fun destroy_empty_box<K, V, B>(table: &Table<K, V>);
    native fun drop_unchecked_box<K, V, B>(table: Table<K, V>);
}

module std::aggregator {
    struct Aggregator has store { handle: address, key: address, limit: u128 }
    native fun add(counter: &mut Aggregator, amount: u128);
    native fun sub(counter: &mut Aggregator, amount: u128);
    native fun read(counter: &Aggregator): u128;
    native fun destroy(counter: Aggregator);
}

module std::aggregator_factory {
    struct AggregatorFactory has key { values: std::table::Table<address, u128> }
    native fun new_aggregator(factory: &mut AggregatorFactory, limit: u128): std::aggregator::Aggregator;
}

module std::aggregator_v2 {
    use std::string::String;

    struct Aggregator<T> has store, drop { value: T, limit: T }
    struct AggregatorSnapshot<T> has store, drop { value: T }
    struct DerivedStringSnapshot has store, drop { value: String, padding: vector<u8> }

    native fun create_aggregator<T>(limit: T): Aggregator<T>;
    native fun create_unbounded_aggregator<T>(): Aggregator<T>;
    native fun try_add<T>(counter: &mut Aggregator<T>, amount: T): bool;
    native fun try_sub<T>(counter: &mut Aggregator<T>, amount: T): bool;
    native fun is_at_least_impl<T>(counter: &Aggregator<T>, least: T): bool;
    native fun read<T>(counter: &Aggregator<T>): T;
    native fun snapshot<T>(counter: &Aggregator<T>): AggregatorSnapshot<T>;
    native fun create_snapshot<T>(value: T): AggregatorSnapshot<T>;
    native fun read_snapshot<T>(taken: &AggregatorSnapshot<T>): T;
    native fun copy_snapshot<T>(taken: &AggregatorSnapshot<T>): AggregatorSnapshot<T>;
    native fun string_concat<T>(a: String, taken: &AggregatorSnapshot<T>, b: String): AggregatorSnapshot<String>;
    native fun create_derived_string(text: String): DerivedStringSnapshot;
    native fun derive_string_concat<T>(a: String, taken: &AggregatorSnapshot<T>, b: String): DerivedStringSnapshot;
    native fun read_derived_string(derived: &DerivedStringSnapshot): String;
}

module std::transaction_context {
    use std::option::Option;
    use std::string::String;

    struct EntryFunctionPayload has copy, drop {
        owner: address, module_name: String, function: String, types: vector<String>, arguments: vector<vector<u8>>
    }
    struct MultisigPayload has copy, drop { account: address }

    native fun sender_internal(): address;
    native fun secondary_signers_internal(): vector<address>;
    native fun gas_payer_internal(): address;
    native fun max_gas_amount_internal(): u64;
    native fun gas_unit_price_internal(): u64;
    native fun chain_id_internal(): u8;
    native fun get_txn_hash(): vector<u8>;
    native fun get_script_hash(): vector<u8>;
    native fun generate_unique_address(): address;
    native fun monotonically_increasing_counter_internal(microseconds: u64): u128;
    native fun monotonically_increasing_counter_internal_for_test_only(): u128;
    native fun multisig_payload_internal(): Option<MultisigPayload>;
    public native fun entry_function_payload_internal(): Option<EntryFunctionPayload>;
}

module std::randomness {
    public native fun is_unbiasable(): bool;
    public native fun fetch_and_increment_txn_counter(): vector<u8>;
}

module std::create_signer {
    public native fun create_signer(owner: address): signer;
}

module std::genesis {
    native fun create_signer(owner: address): signer;
}

module std::permissioned_signer {
    public native fun is_permissioned_signer_impl(who: &signer): bool;
    public native fun permission_address(who: &signer): address;
    public native fun signer_from_permissioned_handle_impl(owner: address, permissions: address): signer;
}

module std::object {
    struct Object<phantom T> has copy, drop, store { inner: address }

    public fun address_to_object<T: key>(inner: address): Object<T> {
        assert!(exists_at<T>(inner), 7);
        Object { inner }
    }

    native fun exists_at<T: key>(owner: address): bool;
    native fun create_user_derived_object_address_impl(owner: address, source: address): address;
}

module std::type_info {
    struct TypeInfo has copy, drop, store { owner: address, module_name: vector<u8>, name: vector<u8> }
    native fun type_of<T>(): TypeInfo;
    native fun type_name<T>(): std::string::String;
    native fun chain_id_internal(): u8;
}

module std::from_bcs {
    native fun from_bytes<T>(data: vector<u8>): T;
}

module std::util {
    public native fun from_bytes<T>(data: vector<u8>): T;
}

module std::string_utils {
    use std::string::String;

    struct Cons<T, N> has copy, drop { head: T, rest: N }
    struct NIL has copy, drop {}

    public native fun native_format<T>(value: &T, full: bool, long: bool, one_line: bool, suffixes: bool): String;
    native fun native_format_list<T>(template: &vector<u8>, values: &T): String;
}

module std::debug {
    public native fun print<T>(value: &T);
    public native fun print_stack_trace();
    native fun native_print(text: std::string::String);
    native fun native_stack_trace(): std::string::String;
}

module std::aptos_hash {
    native fun sip_hash(data: vector<u8>): u64;
    native fun keccak256(data: vector<u8>): vector<u8>;
    native fun sha2_512_internal(data: vector<u8>): vector<u8>;
    native fun sha3_512_internal(data: vector<u8>): vector<u8>;
    native fun ripemd160_internal(data: vector<u8>): vector<u8>;
    native fun blake2b_256_internal(data: vector<u8>): vector<u8>;
}

module std::ed25519 {
    native fun public_key_validate_internal(key: vector<u8>): bool;
    native fun signature_verify_strict_internal(signature: vector<u8>, key: vector<u8>, message: vector<u8>): bool;
}

module std::multi_ed25519 {
    native fun public_key_validate_internal(keys: vector<u8>): bool;
    native fun public_key_validate_v2_internal(keys: vector<u8>): bool;
    native fun signature_verify_strict_internal(signatures: vector<u8>, keys: vector<u8>, message: vector<u8>): bool;
}

module std::secp256k1 {
    native fun ecdsa_recover_internal(digest: vector<u8>, id: u8, signature: vector<u8>): (vector<u8>, bool);
}

module std::bls12381 {
    native fun validate_pubkey_internal(key: vector<u8>): bool;
}

module std::state_storage {
    struct Usage has drop { items: u64, bytes: u64 }
    native fun get_state_storage_usage_only_at_epoch_beginning(): Usage;
}

module std::consensus_config {
    native fun validator_txn_enabled_internal(config: vector<u8>): bool;
}

module std::function_info {
    use std::string::String;

    struct FunctionInfo has copy, drop, store { owner: address, module_name: String, name: String }
    public fun new(owner: address, module_name: String, name: String): FunctionInfo {
        FunctionInfo { owner, module_name, name }
    }

    native fun is_identifier(name: &vector<u8>): bool;
    native fun load_function_impl(function: &FunctionInfo);
    native fun check_dispatch_type_compatibility_impl(hook: &FunctionInfo, target: &FunctionInfo): bool;
}

module std::fungible_asset {
    struct FungibleAsset has drop { amount: u64 }
    struct TransferRef has drop {}
    public fun of(amount: u64): FungibleAsset { FungibleAsset { amount } }
    public fun amount(asset: &FungibleAsset): u64 { asset.amount }
}

module std::dispatchable_fungible_asset {
    use std::function_info::FunctionInfo;
    use std::fungible_asset::{FungibleAsset, TransferRef};
    use std::object::Object;
    use std::option::Option;

    native fun dispatchable_withdraw<T: key>(
        store: Object<T>, amount: u64, right: &TransferRef, target: &FunctionInfo
    ): FungibleAsset;
    native fun dispatchable_deposit<T: key>(
        store: Object<T>, asset: FungibleAsset, right: &TransferRef, target: &FunctionInfo
    );
    public native fun dispatchable_derived_balance<T: key>(store: Object<T>, target: &FunctionInfo): u64;
    native fun dispatchable_derived_supply<T: key>(store: Object<T>, target: &FunctionInfo): Option<u128>;
}

module std::auth_data {
    struct AbstractionAuthData has drop { proof: vector<u8> }
}

module std::account_abstraction {
    native fun dispatchable_authenticate(
        who: signer, data: std::auth_data::AbstractionAuthData, target: &std::function_info::FunctionInfo
    ): signer;
}
