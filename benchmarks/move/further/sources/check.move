/// One entry function for each workload. It aborts, with the checksum it got, unless that is `wanted`.
module further::check {
    fun expect(got: u64, wanted: u64) { assert!(got == wanted, got) }

    public entry fun matrix(n: u64, wanted: u64) { expect(further::matrix::run(n), wanted) }
    public entry fun tree(n: u64, wanted: u64) { expect(further::tree::run(n), wanted) }
    public entry fun words(n: u64, wanted: u64) { expect(further::words::run(n), wanted) }
}
