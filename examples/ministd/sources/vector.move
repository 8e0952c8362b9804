module std::vector {
    #[bytecode_instruction]
    public native fun length<T>(self: &vector<T>): u64;
    #[bytecode_instruction]
    public native fun borrow<T>(self: &vector<T>, at: u64): &T;
}
