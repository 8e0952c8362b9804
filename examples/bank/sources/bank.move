/// A bank of play money: anyone may open an account with any amount.
module example::bank {
    use std::event;
    use std::signer;
    use example::interest;

    /// The sender holds less than the amount.
    const E_INSUFFICIENT: u64 = 1;
    /// There is no account at this address.
    const E_NO_ACCOUNT: u64 = 2;

    const RATE_IN_BASIS_POINTS: u64 = 500;

    struct Balance has key { amount: u64 }

    #[event]
    struct Paid has drop, store { from: address, to: address, amount: u64 }

    public entry fun open(owner: &signer, amount: u64) {
        move_to(owner, Balance { amount });
    }

    public entry fun transfer(from: &signer, to: address, amount: u64) acquires Balance {
        let from = signer::address_of(from);
        withdraw(from, amount);
        deposit(to, amount);
        event::emit(Paid { from, to, amount });
    }

    /// Pays each recipient the same amount. If one payment fails, none is made.
    public entry fun pay_all(from: &signer, recipients: vector<address>, amount: u64) acquires Balance {
        for (index in 0..recipients.length()) {
            transfer(from, recipients[index], amount);
        }
    }

    /// Adds 5% for each year.
    public entry fun accrue(owner: &signer, years: u64) acquires Balance {
        let owner = signer::address_of(owner);
        deposit(owner, interest::earned(balance(owner), RATE_IN_BASIS_POINTS, years));
    }

    /// Ends only when the gas does.
    public entry fun spin() { loop {} }

    #[view]
    public fun balance(owner: address): u64 acquires Balance {
        assert!(exists<Balance>(owner), E_NO_ACCOUNT);
        Balance[owner].amount
    }

    fun withdraw(owner: address, amount: u64) acquires Balance {
        let held = balance(owner);
        assert!(held >= amount, E_INSUFFICIENT);
        Balance[owner].amount = held - amount;
    }

    fun deposit(owner: address, amount: u64) acquires Balance {
        let held = balance(owner);
        Balance[owner].amount = held + amount;
    }
}
