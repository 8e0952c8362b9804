/// Generics: constraints, phantoms, nesting, and generic recursion.
module seeds::containers {
    use seeds::base::{Self, Cell, Token, mix, report};

    struct Pair<First, Second> has copy, drop, store { first: First, second: Second }
    struct Map<Key: copy + drop, Value> has store, drop { entries: vector<Pair<Key, Value>> }
    struct Tagged<phantom Tag, T: store> has store { token: Token<Tag>, item: T }

    fun find<Key: copy + drop, Value>(map: &Map<Key, Value>, key: &Key): (bool, u64) {
        let index = 0;
        while (index < map.entries.length()) {
            if (&map.entries[index].first == key) return (true, index);
            index = index + 1;
        };
        (false, 0)
    }

    fun entry_of<Key: copy + drop, Value: drop>(map: &mut Map<Key, Value>, key: Key, initial: Value): &mut Value {
        let (found, index) = find(map, &key);
        if (!found) {
            index = map.entries.length();
            map.entries.push_back(Pair { first: key, second: initial });
        };
        &mut map.entries[index].second
    }

    fun take<Key: copy + drop, Value>(map: &mut Map<Key, Value>, key: Key): Value {
        let (found, index) = find(map, &key);
        assert!(found, 404);
        let last = map.entries.length() - 1;
        map.entries.swap(index, last);
        let Pair { first: _, second } = map.entries.pop_back();
        second
    }

    fun turn<A, B>(pair: Pair<A, B>): Pair<B, A> { let Pair { first, second } = pair; Pair { first: second, second: first } }

    fun spin<A: drop, B: drop>(pair: Pair<A, B>, turns: u64): u64 { if (turns == 0) 1 else 2 + spin(turn(pair), turns - 1) }

    fun repeat<T: copy + drop>(item: T, count: u64): vector<T> {
        if (count == 0) return vector[];
        let items = repeat(item, count - 1);
        items.push_back(item);
        items
    }

    fun grid<T: copy + drop>(item: T): vector<vector<T>> { repeat(repeat(item, 2), 3) }

    fun untag<Tag, T: store>(tagged: Tagged<Tag, T>): (u64, T) {
        let Tagged { token, item } = tagged;
        (base::burn(token), item)
    }

    public entry fun run(account: &signer, seed: u64) {
        let map = Map<u8, Cell<u64>> { entries: vector[] };
        for (index in 0..5) {
            let slot = base::inside(entry_of(&mut map, ((index + seed) % 3 as u8), base::cell(seed)));
            *slot = *slot + index;
        };
        let cells = grid(take(&mut map, 1));
        *base::inside(&mut cells[1][0]) = 9;
        let (amount, item) = untag(Tagged<signer, u64> { token: base::mint(4), item: base::get(&cells[2][0]) });
        report(account, mix(mix(amount, item), spin(Pair { first: map, second: true }, 3)));
    }
}
