script {
    use std::string::String;

    fun give_some(giver: &signer, is_sure: bool, title: String, pages: u64, _mark: vector<u8>, _to: address) {
        assert!(is_sure, 9);
        owner::library::give(giver, title, pages)
    }
}
