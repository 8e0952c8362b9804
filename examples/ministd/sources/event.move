module std::event {
    public fun emit<T: store + drop>(event: T) { write_module_event_to_store(event) }

    native fun write_module_event_to_store<T: store + drop>(event: T);
}
