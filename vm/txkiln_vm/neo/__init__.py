"""Neo N3: its virtual machine, contracts, syscalls and native contracts."""
