/// Nested loops, early exits, every unsigned width, and constants.
module seeds::flow {
    use seeds::base::{mix, report};

    const PRIMES: vector<u16> = vector[2, 3, 5, 7, 11];
    const WORDS: vector<vector<u8>> = vector[b"one", b"three"];
    const FLAGS: vector<bool> = vector[true, false];
    const OWNER: address = @0xa;
    const WIDE: u256 = 0xffffffffffffffffffffffffffffffffff;

    fun nested(limit: u64): u64 {
        let digest = 0;
        let a = 0;
        'outer: while (a < 3) {
            a = a + 1;
            for (b in 0..3) {
                if (a == b) continue;
                for (c in 0..2) {
                    for (d in 0..2) {
                        let e = 0;
                        loop {
                            if (digest % 17 == limit) break 'outer;
                            digest = mix(digest, a + b + c + d + e + 1);
                            e = e + 1;
                            if (e == 2) break
                        }
                    }
                }
            }
        };
        digest
    }

    fun widths(seed: u64): u64 {
        let small = (seed % 200 as u8) | 3;
        let medium = (small as u16) * PRIMES[seed % 5];
        let large = ((medium as u32) << 7) ^ 0xabcd;
        let huge = ((large as u128) << 70) / 12345;
        let widest = ((huge as u256) * 977 & WIDE) >> small % 8;
        (widest % 1000003 as u64) - (small as u64) % 2
    }

    fun classify(value: u64, flag: bool): u8 {
        if (value < 2 && !flag) 0 else if (value <= 4 || value >= 100) 1 else if (value != 5) 2 else abort 5
    }

    public entry fun run(account: &signer, seed: u64) {
        let digest = mix(nested(seed), widths(seed));
        if (std::signer::address_of(account) == OWNER) digest = digest + WORDS[1].length();
        report(account, mix(digest, (classify(seed, FLAGS[seed % 2]) as u64)));
    }
}
