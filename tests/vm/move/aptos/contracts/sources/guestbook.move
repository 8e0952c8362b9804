module owner::guestbook {
    use aptos_framework::event;
    use aptos_framework::randomness;
    use aptos_std::debug;
    use aptos_std::smart_table::{Self, SmartTable};
    use aptos_std::string_utils;
    use std::signer;
    use std::string::String;

    struct Book has key { notes: SmartTable<address, String> }

    #[event]
    struct Signed has drop, store { line: String }

    fun init_module(owner: &signer) { move_to(owner, Book { notes: smart_table::new() }) }

    public entry fun sign(guest: &signer, note: String) acquires Book {
        let guest = signer::address_of(guest);
        smart_table::upsert(&mut borrow_global_mut<Book>(@owner).notes, guest, note);
        debug::print(&note);
        event::emit(Signed { line: string_utils::format2(&b"{} wrote {}", guest, note) })
    }

    public entry fun sign_together(first: &signer, second: &signer, note: String) acquires Book {
        sign(first, note);
        sign(second, note)
    }

    public fun note_of(guest: address): String acquires Book {
        *smart_table::borrow(&borrow_global<Book>(@owner).notes, guest)
    }

    #[randomness]
    entry fun raffle(): u128 { randomness::u128_integer() }
}
