/// Compound interest, rounded down each year.
module example::interest {
    public fun earned(principal: u64, basis_points: u64, years: u64): u64 {
        let total = principal;
        for (year in 0..years) {
            total = total + share(total, basis_points);
        };
        total - principal
    }

    fun share(amount: u64, basis_points: u64): u64 {
        amount * basis_points / 10000
    }
}
