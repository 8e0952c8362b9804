/// Nested vectors and u128 arithmetic: the 16th power of an n by n matrix, modulo a prime.
module further::matrix {
    use std::vector;

    const PRIME: u128 = 2305843009213693951;

    struct Matrix has copy, drop { rows: vector<vector<u64>> }

    fun at(matrix: &Matrix, row: u64, column: u64): u64 {
        *vector::borrow(vector::borrow(&matrix.rows, row), column)
    }

    fun filled(n: u64): Matrix {
        let rows = vector[];
        for (row in 0..n) {
            let cells = vector[];
            for (column in 0..n) vector::push_back(&mut cells, row * row + 7 * column + 1);
            vector::push_back(&mut rows, cells);
        };
        Matrix { rows }
    }

    fun multiply(left: &Matrix, right: &Matrix): Matrix {
        let n = vector::length(&left.rows);
        let product = *left;
        for (row in 0..n) {
            for (column in 0..n) {
                let sum = 0;
                for (k in 0..n) {
                    sum = (sum + (at(left, row, k) as u128) * (at(right, k, column) as u128)) % PRIME;
                };
                *vector::borrow_mut(vector::borrow_mut(&mut product.rows, row), column) = (sum as u64);
            }
        };
        product
    }

    public fun run(n: u64): u64 {
        let matrix = filled(n);
        for (_squaring in 0..4) matrix = multiply(&matrix, &matrix);
        at(&matrix, 1, 2) ^ at(&matrix, n - 1, 0)
    }
}
