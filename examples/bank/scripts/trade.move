// Two signers pay each other in one transaction.
script {
    use std::signer;
    use example::bank;

    fun trade(first: &signer, second: &signer, first_pays: u64, second_pays: u64) {
        bank::transfer(first, signer::address_of(second), first_pays);
        bank::transfer(second, signer::address_of(first), second_pays);
    }
}
