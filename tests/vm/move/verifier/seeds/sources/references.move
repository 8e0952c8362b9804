/// References that are split, chosen between, returned, frozen and carried round loops.
module seeds::references {
    use seeds::base::{mix, report};

    struct Point has copy, drop { x: u64, y: u64 }
    struct Segment has copy, drop { from: Point, to: Point }
    struct Path has copy, drop { first: Segment, last: Segment, marks: vector<Point> }

    fun both(point: &mut Point): (&mut u64, &mut u64) { (&mut point.x, &mut point.y) }

    fun end(segment: &mut Segment, far: bool): &mut Point { if (far) &mut segment.to else &mut segment.from }

    fun larger(a: &u64, b: &u64): &u64 { if (*a > *b) a else b }

    fun exchange(a: &mut u64, b: &mut u64) { let kept = *a; *a = *b; *b = kept; }

    fun add_into(target: &mut Point, source: &Point): &Point {
        target.x = target.x + source.x;
        target.y = target.y + source.y;
        freeze(target)
    }

    fun walk(path: &mut Path, steps: u64): u64 {
        let near = &mut path.first.from;
        let far = &mut path.last.to;
        let total = 0;
        while (steps > 0) {
            let chosen = if (steps % 2 == 0) &mut near.x else &mut far.y;
            *chosen = *chosen + steps;
            total = mix(total, *chosen);
            if (steps % 3 == 0) { let kept = near; near = far; far = kept; };
            steps = steps - 1;
        };
        total + near.y + far.x
    }

    fun highest(marks: &mut vector<Point>): &mut Point {
        let (best, index) = (0, 1);
        while (index < marks.length()) {
            if (marks[index].y > marks[best].y) best = index;
            index = index + 1;
        };
        &mut marks[best]
    }

    fun locals(seed: u64): u64 {
        let (a, b, c) = (seed, seed + 1, seed + 2);
        let chosen = if (seed % 2 == 0) &mut a else &mut b;
        let other = &c;
        *chosen = *chosen + *other;
        let copied = chosen;
        *copied = *copied * 2;
        exchange(&mut b, &mut c);
        if (&a == &b) a else mix(*larger(&a, &b), c)
    }

    public entry fun run(account: &signer, seed: u64) {
        let point = Point { x: seed, y: 2 };
        let segment = Segment { from: point, to: Point { x: 3, y: 4 } };
        let path = Path { first: segment, last: segment, marks: vector[point, segment.to] };
        let (x, y) = both(end(&mut path.first, seed > 3));
        exchange(x, y);
        let digest = mix(walk(&mut path, 7), add_into(&mut point, &segment.to).x);
        *highest(&mut path.marks) = point;
        let whole = &mut path;
        let (first, marks) = (&mut whole.first, &whole.marks);
        first.to = marks[1];
        report(account, mix(mix(digest, path.first.to.y), locals(seed)));
    }
}
