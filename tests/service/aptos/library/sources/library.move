module owner::library {
    use std::account;
    use std::event::{Self, EventHandle};
    use std::signer;
    use std::string::String;
    use std::table::{Self, Table};

    /// A book has at least one page.
    const E_NO_PAGES: u64 = 7;

    struct Shelf has key { books: Table<String, Book>, count: u64, arrivals: EventHandle<Arrived> }
    struct Book has copy, drop, store { giver: address, pages: u64 }
    struct Card<phantom A, phantom B> has key, drop { number: vector<u8> }
    struct Arrived has drop, store { title: String }

    #[event]
    struct Thanked has drop, store { giver: address }

    fun init_module(owner: &signer) {
        move_to(owner, Shelf { books: table::new(), count: 0, arrivals: account::new_event_handle(owner) })
    }

    public entry fun give(giver: &signer, title: String, pages: u64) acquires Shelf {
        assert!(pages > 0, E_NO_PAGES);
        let (shelf, giver) = (&mut Shelf[@owner], signer::address_of(giver));
        table::add(&mut shelf.books, title, Book { giver, pages });
        shelf.count += 1;
        event::emit_event(&mut shelf.arrivals, Arrived { title });
        event::emit(Thanked { giver })
    }

    public entry fun give_together(first: &signer, second: &signer, title: String) acquires Shelf {
        give(first, title, 2);
        event::emit(Thanked { giver: signer::address_of(second) })
    }

    public entry fun discard(title: String) acquires Shelf { table::remove(&mut Shelf[@owner].books, title); }

    public entry fun join<A, B>(reader: &signer, number: vector<u8>) { move_to(reader, Card<A, B> { number }) }

    public entry fun leave<A, B>(reader: &signer) acquires Card {
        move_from<Card<A, B>>(signer::address_of(reader));
    }

    public entry fun share(readers: u64) acquires Shelf { Shelf[@owner].count /= readers }

    public entry fun browse() { loop {} }

    #[view]
    public fun find(title: String): (Book, u64) acquires Shelf {
        (*table::borrow(&Shelf[@owner].books, title), Shelf[@owner].count)
    }

    #[view]
    public fun echo(numbers: vector<vector<u8>>): vector<vector<u8>> { numbers }
}
