/// Resources in global storage, with acquires lists, and values that can be neither copied nor dropped.
module seeds::vault {
    use std::signer::address_of;
    use seeds::base::{Self, Token, mix, report};

    struct Gold {}
    struct Silver {}
    struct Vault<phantom Kind> has key { token: Token<Kind>, deposits: vector<u64> }
    struct Counter has key, drop { count: u64, last: address }
    struct Holder<T: store> has key { item: T }

    fun open<Kind>(account: &signer, amount: u64) {
        if (!exists<Vault<Kind>>(address_of(account))) {
            move_to(account, Vault { token: base::mint<Kind>(amount), deposits: vector[] })
        }
    }

    fun count(owner: address): u64 acquires Counter {
        let counter = borrow_global_mut<Counter>(owner);
        counter.count = counter.count + 1;
        counter.last = owner;
        counter.count
    }

    fun deposit<Kind>(owner: address, token: Token<Kind>) acquires Vault, Counter {
        let vault = borrow_global_mut<Vault<Kind>>(owner);
        vault.deposits.push_back(base::amount(&token) + count(owner));
        base::merge(&mut vault.token, token);
    }

    fun withdraw<Kind>(owner: address, amount: u64): Token<Kind> acquires Vault {
        base::split(&mut borrow_global_mut<Vault<Kind>>(owner).token, amount)
    }

    fun total(owner: address): u64 acquires Vault, Counter {
        let (gold, silver) = (borrow_global<Vault<Gold>>(owner), borrow_global<Vault<Silver>>(owner));
        let counter = borrow_global<Counter>(owner);
        mix(base::amount(&gold.token), base::amount(&silver.token)) + counter.count + gold.deposits.length()
    }

    fun close<Kind>(owner: address): u64 acquires Vault {
        let Vault { token, deposits } = move_from<Vault<Kind>>(owner);
        base::burn(token) + deposits.length()
    }

    fun replace<T: store>(account: &signer, item: T): T acquires Holder {
        let Holder { item: old } = move_from<Holder<T>>(address_of(account));
        move_to(account, Holder { item });
        old
    }

    public entry fun run(account: &signer, seed: u64) acquires Vault, Counter, Holder {
        let owner = address_of(account);
        move_to(account, Counter { count: seed, last: @0x0 });
        open<Gold>(account, 100);
        open<Silver>(account, 50);
        let ticket = base::issue(seed);
        let token = withdraw<Gold>(owner, seed);
        if (seed > 2) deposit(owner, token) else { base::burn(token); };
        move_to(account, Holder { item: withdraw<Silver>(owner, 5) });
        let old = replace(account, withdraw<Silver>(owner, 6));
        deposit(owner, old);
        let digest = mix(total(owner), close<Silver>(owner));
        report(account, mix(digest, base::redeem(ticket)));
    }
}
