module std::signer {
    public fun address_of(who: &signer): address { *borrow_address(who) }
    native public fun borrow_address(who: &signer): &address;
}

module std::bcs {
    native public fun to_bytes<T>(value: &T): vector<u8>;
}

module std::string {
    struct String has copy, drop, store { bytes: vector<u8> }
}

module std::event {
    struct Name has drop, store { creation_num: u64, addr: address }
    struct Unique has drop, store { id: Name }
    struct EventHandle<phantom T: drop + store> has store { counter: u64, guid: Unique }

    public fun stream<T: drop + store>(addr: address, creation_num: u64): EventHandle<T> {
        EventHandle { counter: 0, guid: Unique { id: Name { creation_num, addr } } }
    }
    public fun emit<T: drop + store>(event: T) { write_module_event_to_store(event) }
    public fun emit_event<T: drop + store>(stream: &mut EventHandle<T>, event: T) {
        stream.counter += 1;
        write_to_event_store(std::bcs::to_bytes(&stream.guid), stream.counter - 1, event)
    }

    native fun write_module_event_to_store<T: drop + store>(event: T);
    native fun write_to_event_store<T: drop + store>(key: vector<u8>, count: u64, event: T);
}

module std::account {
    use std::event::{Self, EventHandle};

    public fun new_event_handle<T: drop + store>(who: &signer): EventHandle<T> {
        event::stream(std::signer::address_of(who), 2)
    }
}

module std::table {
    struct Table<phantom K: copy + drop, phantom V> has store { handle: address }
    struct Box<V> has key, drop, store { content: V }

    public fun new<K: copy + drop, V: store>(): Table<K, V> { Table { handle: new_table_handle<K, V>() } }
    public fun add<K: copy + drop, V>(table: &mut Table<K, V>, key: K, content: V) {
        add_box<K, V, Box<V>>(table, key, Box { content })
    }
    public fun borrow<K: copy + drop, V>(table: &Table<K, V>, key: K): &V {
        &borrow_box<K, V, Box<V>>(table, key).content
    }
    public fun remove<K: copy + drop, V>(table: &mut Table<K, V>, key: K): V {
        let Box { content } = remove_box<K, V, Box<V>>(table, key);
        content
    }

    native fun new_table_handle<K, V>(): address;
    native fun add_box<K: copy + drop, V, B>(table: &mut Table<K, V>, key: K, box: Box<V>);
    native fun borrow_box<K: copy + drop, V, B>(table: &Table<K, V>, key: K): &Box<V>;
    native fun remove_box<K: copy + drop, V, B>(table: &mut Table<K, V>, key: K): Box<V>;
}
