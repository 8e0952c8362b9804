/// What the other seeds import. Each of them has `run`, which leaves its answer in a `Report`.
module seeds::base {
    friend seeds::vault;
    friend seeds::containers;

    struct Report has key { digest: u64 }
    struct Token<phantom Kind> has store { amount: u64 }
    struct Ticket { number: u64 }
    struct Cell<T> has copy, drop, store { value: T }

    public fun report(account: &signer, digest: u64) { move_to(account, Report { digest }) }

    public fun mix(digest: u64, value: u64): u64 { (digest % 1000003) * 31 + value % 1000003 }

    public(friend) fun mint<Kind>(amount: u64): Token<Kind> { Token { amount } }

    public fun burn<Kind>(token: Token<Kind>): u64 { let Token { amount } = token; amount }

    public fun amount<Kind>(token: &Token<Kind>): u64 { token.amount }

    public fun merge<Kind>(into: &mut Token<Kind>, token: Token<Kind>) { into.amount = into.amount + burn(token) }

    public fun split<Kind>(from: &mut Token<Kind>, amount: u64): Token<Kind> {
        from.amount = from.amount - amount;
        Token { amount }
    }

    public fun issue(number: u64): Ticket { Ticket { number: checked(number) } }

    public fun redeem(ticket: Ticket): u64 { let Ticket { number } = ticket; number }

    public fun cell<T>(value: T): Cell<T> { Cell { value } }

    public fun get<T: copy>(cell: &Cell<T>): T { cell.value }

    public fun inside<T>(cell: &mut Cell<T>): &mut T { &mut cell.value }

    fun checked(number: u64): u64 { assert!(number != 13, 13); number }
}
