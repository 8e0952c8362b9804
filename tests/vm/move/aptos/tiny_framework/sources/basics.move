module std::vector {
    #[bytecode_instruction] public native fun empty<T>(): vector<T>;
    #[bytecode_instruction] public native fun length<T>(items: &vector<T>): u64;
    #[bytecode_instruction] public native fun borrow<T>(items: &vector<T>, at: u64): &T;
    #[bytecode_instruction] public native fun push_back<T>(items: &mut vector<T>, item: T);
}

module std::signer {
    native fun borrow_address(who: &signer): &address;
    public fun address_of(who: &signer): address { *borrow_address(who) }
}

module std::bcs {
    public native fun to_bytes<T>(value: &T): vector<u8>;
}

module std::string {
    struct String has copy, drop, store { bytes: vector<u8> }
    public fun utf8(bytes: vector<u8>): String { String { bytes } }
}

module std::option {
    enum Option<T> has copy, drop, store { None, Some { content: T } }
}

module std::copyable_any {
    struct Any has copy, drop, store { type_name: std::string::String, data: vector<u8> }
}
