/// A fungible asset that burns a tenth of every withdrawal.
module owner::taxed {
    use aptos_framework::dispatchable_fungible_asset;
    use aptos_framework::function_info;
    use aptos_framework::fungible_asset::{Self, BurnRef, FungibleAsset, TransferRef};
    use aptos_framework::object::{Self, Object};
    use aptos_framework::primary_fungible_store;
    use std::option;
    use std::string::utf8;

    struct Furnace has key { right: BurnRef }

    fun init_module(owner: &signer) {
        let asset = &object::create_named_object(owner, b"TAX");
        primary_fungible_store::create_primary_store_enabled_fungible_asset(
            asset, option::none(), utf8(b"Taxed"), utf8(b"TAX"), 0, utf8(b""), utf8(b"")
        );
        primary_fungible_store::mint(&fungible_asset::generate_mint_ref(asset), @owner, 1000);
        move_to(owner, Furnace { right: fungible_asset::generate_burn_ref(asset) });
        let hook = function_info::new_function_info(owner, utf8(b"taxed"), utf8(b"withdraw"));
        dispatchable_fungible_asset::register_dispatch_functions(
            asset, option::some(hook), option::none(), option::none()
        );
    }

    public fun withdraw<T: key>(store: Object<T>, amount: u64, right: &TransferRef): FungibleAsset acquires Furnace {
        let taken = fungible_asset::withdraw_with_ref(right, store, amount);
        let tax = fungible_asset::extract(&mut taken, amount / 10);
        fungible_asset::burn(&borrow_global<Furnace>(@owner).right, tax);
        taken
    }
}
