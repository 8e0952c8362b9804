/// Short byte strings that are built, copied, compared and dropped: counts n words in a list of pairs.
module further::words {
    use std::vector;

    const SYLLABLES: vector<vector<u8>> = vector[b"ka", b"ril", b"o", b"mens", b"tu", b"ve"];

    struct Entry<K, V> has copy, drop { key: K, value: V }

    fun append(text: &mut vector<u8>, more: vector<u8>) {
        for (i in 0..vector::length(&more)) vector::push_back(text, *vector::borrow(&more, i));
    }

    fun find<K, V>(entries: &vector<Entry<K, V>>, key: &K): (bool, u64) {
        for (i in 0..vector::length(entries)) {
            if (&vector::borrow(entries, i).key == key) return (true, i);
        };
        (false, 0)
    }

    public fun run(n: u64): u64 {
        let (counts, seed, sum) = (vector<Entry<vector<u8>, u64>>[], 1, 0);
        for (_word in 0..n) {
            seed = seed * 48271 % 2147483647;
            let word = *vector::borrow(&SYLLABLES, seed % 6);
            append(&mut word, *vector::borrow(&SYLLABLES, seed / 6 % 6));
            let (found, index) = find(&counts, &word);
            if (found) {
                let entry = vector::borrow_mut(&mut counts, index);
                entry.value = entry.value + 1;
                let Entry { key, value } = *entry;
                sum = sum + value * vector::length(&key);
            } else {
                vector::push_back(&mut counts, Entry { key: word, value: 1 });
            }
        };
        sum
    }
}
