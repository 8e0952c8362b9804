module std::timestamp {
    struct CurrentTimeMicroseconds has key { microseconds: u64 }
    public fun now_seconds(): u64 acquires CurrentTimeMicroseconds {
        borrow_global<CurrentTimeMicroseconds>(@std).microseconds / 1000000
    }
}

module std::chain_id {
    struct ChainId has key { id: u8 }
    public fun get(): u8 acquires ChainId { borrow_global<ChainId>(@std).id }
}

module std::aptos_coin {
    struct AptosCoin has key {}
}

module std::account {
    struct Account has key { authentication_key: vector<u8>, sequence_number: u64 }

    public fun exists_at(owner: address): bool { exists<Account>(owner) }
    public fun create(owner: address): signer {
        let who = create_signer(owner);
        move_to(&who, Account { authentication_key: std::bcs::to_bytes(&owner), sequence_number: 0 });
        who
    }
    public entry fun rotate(who: &signer, key: vector<u8>) acquires Account {
        borrow_global_mut<Account>(std::signer::address_of(who)).authentication_key = key
    }
    public fun check_key(owner: address, key: vector<u8>) acquires Account {
        assert!(exists_at(owner), 0x10000 + 1004);
        assert!(borrow_global<Account>(owner).authentication_key == key, 0x10000 + 1001);
    }
    public fun next(owner: address): u64 acquires Account { borrow_global<Account>(owner).sequence_number }
    public fun advance(owner: address) acquires Account {
        borrow_global_mut<Account>(owner).sequence_number += 1
    }

    native fun create_signer(owner: address): signer;
}

module std::coin {
    struct Coin<phantom T> has store, drop { value: u64 }
    struct CoinStore<phantom T> has key { value: u64 }
    struct MintCapability<phantom T> has drop {}

    /// The account has too few coins.
    const EOVERDRAWN: u64 = 6;

    public fun is_account_registered<T>(owner: address): bool { exists<CoinStore<T>>(owner) }
    public fun register<T>(who: &signer) { move_to(who, CoinStore<T> { value: 0 }) }
    public fun mint<T>(value: u64, _right: &MintCapability<T>): Coin<T> { Coin { value } }
    public fun balance<T>(owner: address): u64 acquires CoinStore { borrow_global<CoinStore<T>>(owner).value }
    public fun deposit<T>(owner: address, coin: Coin<T>) acquires CoinStore {
        borrow_global_mut<CoinStore<T>>(owner).value += coin.value
    }
    public fun take<T>(owner: address, value: u64): Coin<T> acquires CoinStore {
        assert!(balance<T>(owner) >= value, EOVERDRAWN);
        borrow_global_mut<CoinStore<T>>(owner).value -= value;
        Coin { value }
    }
}

module std::aptos_account {
    use std::aptos_coin::AptosCoin;
    use std::coin;

    public entry fun create_account(owner: address) { coin::register<AptosCoin>(&std::account::create(owner)) }
    public entry fun transfer(who: &signer, recipient: address, amount: u64) {
        if (!std::account::exists_at(recipient)) create_account(recipient);
        coin::deposit(recipient, coin::take<AptosCoin>(std::signer::address_of(who), amount))
    }
}

module std::transaction_fee {
    struct FeeStatement has drop, store { total: u64, execution: u64, io: u64, storage: u64, refund: u64 }
    fun emit_fee_statement(statement: FeeStatement) { std::event::write_module_event_to_store(statement) }
}

module std::transaction_validation {
    use std::account;
    use std::aptos_coin::AptosCoin;
    use std::coin;
    use std::signer::address_of;
    use std::vector;

    fun script_prologue(
        sender: signer, number: u64, key: vector<u8>, price: u64, limit: u64, expiry: u64, chain: u8, _: vector<u8>
    ) {
        multi_agent_script_prologue(sender, number, key, vector[], vector[], price, limit, expiry, chain)
    }

    fun multi_agent_script_prologue(
        sender: signer, number: u64, key: vector<u8>, others: vector<address>, keys: vector<vector<u8>>,
        price: u64, limit: u64, expiry: u64, chain: u8
    ) {
        let payer = address_of(&sender);
        fee_payer_script_prologue(sender, number, key, others, keys, payer, key, price, limit, expiry, chain)
    }

    fun fee_payer_script_prologue(
        sender: signer, number: u64, key: vector<u8>, others: vector<address>, keys: vector<vector<u8>>,
        payer: address, payer_key: vector<u8>, price: u64, limit: u64, expiry: u64, chain: u8
    ) {
        let sender = address_of(&sender);
        assert!(expiry > std::timestamp::now_seconds() && chain == std::chain_id::get(), 0);
        account::check_key(sender, key);
        account::check_key(payer, payer_key);
        for (at in 0..vector::length(&others)) account::check_key(others[at], keys[at]);
        let next = account::next(sender);
        assert!(number == next, 0x10000 + if (number < next) 1002 else 1003);
        assert!(coin::balance<AptosCoin>(payer) >= price * limit, 0x10000 + 1005);
    }

    fun epilogue(sender: signer, refund: u64, price: u64, limit: u64, left: u64) {
        let payer = address_of(&sender);
        epilogue_gas_payer(sender, payer, refund, price, limit, left)
    }

    fun epilogue_gas_payer(sender: signer, payer: address, _refund: u64, price: u64, limit: u64, left: u64) {
        let fee = price * (limit - left);
        assert!(coin::balance<AptosCoin>(payer) >= fee, 0x20000 + 1005);
        coin::take<AptosCoin>(payer, fee);
        account::advance(address_of(&sender))
    }
}

/// It records each package and passes it on, with none of the checks that Aptos's makes in Move.
module std::code {
    use std::copyable_any::Any;
    use std::option::Option;
    use std::string::{String, utf8};
    use std::vector;

    struct PackageRegistry has key { packages: vector<PackageMetadata> }
    struct PackageMetadata has store {
        name: String, policy: UpgradePolicy, number: u64, digest: String, manifest: vector<u8>,
        modules: vector<ModuleMetadata>, needs: vector<PackageDep>, extension: Option<Any>
    }
    struct UpgradePolicy has store { policy: u8 }
    struct ModuleMetadata has store { name: String, source: vector<u8>, map: vector<u8>, extension: Option<Any> }
    struct PackageDep has store { owner: address, name: String }
    struct AllowedDep has drop { owner: address, module_name: String }

    public entry fun publish_package_txn(who: &signer, metadata: vector<u8>, code: vector<vector<u8>>) {
        let package: PackageMetadata = std::util::from_bytes(metadata);
        let (names, allowed) = (vector[], vector[]);
        for (at in 0..vector::length(&package.modules)) vector::push_back(&mut names, package.modules[at].name);
        for (at in 0..vector::length(&package.needs)) {
            vector::push_back(&mut allowed, AllowedDep { owner: package.needs[at].owner, module_name: utf8(b"") })
        };
        request_publish_with_allowed_deps(std::signer::address_of(who), names, allowed, code, 1);
        move_to(who, PackageRegistry { packages: vector[package] })
    }

    native fun request_publish(owner: address, names: vector<String>, code: vector<vector<u8>>, policy: u8);
    native fun request_publish_with_allowed_deps(
        owner: address, names: vector<String>, allowed: vector<AllowedDep>, code: vector<vector<u8>>, policy: u8
    );
}
