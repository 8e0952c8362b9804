/// Enums: plain, generic and stored, matched by value and by reference.
module seeds::shapes {
    use std::signer::address_of;
    use seeds::base::{mix, report};

    enum Shape has copy, drop, store { Dot, Circle { size: u64 }, Box { size: u64, height: u64 }, Named { name: vector<u8> } }
    enum Maybe<T> has copy, drop, store { Nothing, Just { value: T } }
    enum Either<Left, Right> has drop { Left { left: Left }, Right { right: Right } }
    enum Canvas has key { Old { shapes: vector<Shape> }, New { shapes: vector<Shape>, favourite: Maybe<Shape> } }

    fun area(shape: &Shape): u64 {
        match (shape) {
            Shape::Dot => 0,
            Shape::Circle { size } => 3 * *size * *size,
            Shape::Box { size, height } if (*size == *height) => *size * *size + 1,
            Shape::Box { size, height } => *size * *height,
            Shape::Named { name } => name.length(),
        }
    }

    fun grow(shape: &mut Shape) {
        if (shape is Circle | Box) shape.size = shape.size + 1;
        match (shape) {
            Shape::Box { size, height } => *height = *height + *size,
            Shape::Named { name } => name.push_back(33),
            _ => {}
        }
    }

    fun or_else<T: drop>(maybe: Maybe<T>, other: T): T {
        match (maybe) { Maybe::Nothing => other, Maybe::Just { value } => value }
    }

    fun content<T>(maybe: &mut Maybe<T>): &mut T { &mut maybe.value }

    fun flip<A, B>(either: Either<A, B>): Either<B, A> {
        match (either) {
            Either::Left { left } => Either::Right { right: left },
            Either::Right { right } => Either::Left { left: right },
        }
    }

    fun migrate(account: &signer) acquires Canvas {
        let canvas = match (move_from<Canvas>(address_of(account))) {
            Canvas::Old { shapes } => Canvas::New { favourite: Maybe::Just { value: shapes[1] }, shapes },
            newer => newer,
        };
        move_to(account, canvas)
    }

    public entry fun run(account: &signer, seed: u64) acquires Canvas {
        let shapes = vector[Shape::Dot, Shape::Circle { size: seed }, Shape::Box { size: 2, height: seed }];
        shapes.push_back(Shape::Named { name: b"kiln" });
        move_to(account, Canvas::Old { shapes });
        migrate(account);
        let canvas = borrow_global_mut<Canvas>(address_of(account));
        let digest = 0;
        for (index in 0..canvas.shapes.length()) {
            grow(&mut canvas.shapes[index]);
            digest = mix(digest, area(&canvas.shapes[index]));
        };
        grow(content(&mut canvas.favourite));
        digest = mix(digest, area(&or_else(canvas.favourite, Shape::Dot)));
        let flipped = flip(Either::Left<u64, bool> { left: seed });
        report(account, if (flipped is Either::Right<bool, u64>) mix(digest, flipped.right) else digest);
    }
}
