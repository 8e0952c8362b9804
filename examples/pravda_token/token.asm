// A token. The account that publishes it mints, and any holder transfers.
// A comment shows the stack after its line, with the top on the right.

    meta program_name "Token"

    // A call arrives as its arguments, with the method's name on top.
    dup push "transfer" eq jumpi @transfer
    dup push "balance_of" eq jumpi @balance_of
    dup push "total_supply" eq jumpi @total_supply
    dup push "mint" eq jumpi @mint
    push "no such method" throw

@mint:
    // In a method record, 14 is the tag of bytes, 4 of bigint and 0 of null.
    meta method {"name": "mint", 0: 14, 1: 4, "returnTpe": 0}
    pop call @check_arguments               // to amount
    call @caller paddr eq jumpi @may_mint
    push "only the publisher can mint" throw
@may_mint:
    dup push "supply" call @add_to
    dup push 3 dupn call @add_to
    push null push "Mint"                   // to amount null name
    jump @announce

@transfer:
    meta method {"name": "transfer", 0: 14, 1: 4, "returnTpe": 0}
    pop call @check_arguments               // to amount
    call @caller                            // to amount from
    push 2 dupn push -1 mul push 2 dupn call @add_to
    push 2 dupn push 4 dupn call @add_to
    push "Transfer"                         // to amount from name
@announce:
    new {}                                  // to amount from name event
    dup push 4 dupn struct_mut "from"
    dup push 6 dupn struct_mut "to"
    dup push 5 dupn struct_mut "amount"
    swap event
    pop pop pop stop

@balance_of:
    meta method {"name": "balance_of", 0: 14, "returnTpe": 4}
    pop call @read stop

@total_supply:
    meta method {"name": "total_supply", "returnTpe": 4}
    pop push "supply" call @read stop

// to amount -> to amount. Another program can pass anything, whatever the method record says.
@check_arguments:
    swap push 14 cast
    dup length push 32 eq jumpi @is_address
    push "the recipient is not an address" throw
@is_address:
    swap push 4 cast
    dup push 0 lt jumpi @is_positive        // the left operand is on top: 0 < amount
    push "the amount must be positive" throw
@is_positive:
    ret

// -> address. `from` alone would let any program that a holder calls spend the holder's tokens.
@caller:
    callers dup length push -2 add          // callers index
    dup push 0 gt jumpi @called_directly
    array_get
    dup push 9 cast jumpi @caller_found     // a script has the address zero
    pop from ret
@called_directly:
    pop pop from
@caller_found:
    ret

// amount key ->
@add_to:
    dup call @read push 3 dupn add          // amount key sum
    dup push 0 gt jumpi @overdrawn
    swap sput pop ret
@overdrawn:
    push "insufficient balance" throw

// key -> amount
@read:
    sget
    dup push null eq not jumpi @was_stored
    pop push bigint(0)
@was_stored:
    ret
