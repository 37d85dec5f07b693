/* ---- The start. The program runs on a thread, since only a thread's stack can be given a size. ---- */

static void *run_program(void *stack_size) {
    word room = *(size_t *)stack_size - STACK_MARGIN;
    store_word(in_context(STACK_LIMIT), stack_pointer() - room);
    store_word(in_context(STACK_SIZE), room);
    system_exit(finish(ENTRY(0)));
    return NULL;
}

HELPER word least(word a, word b) { return a < b ? a : b; }

HELPER word cap_on(int resource) {
    struct rlimit cap;
    return getrlimit(resource, &cap) == 0 && cap.rlim_cur != RLIM_INFINITY ? (word)cap.rlim_cur : (word)-1;
}

/* Under a limit on memory, the stack takes only a share. Not every system has each kind of limit. */
static size_t wanted_stack(void) {
    word size = least(MAX_STACK, SIZE_MAX / SHARE_OF_CAP);
#ifdef RLIMIT_AS
    size = least(size, cap_on(RLIMIT_AS) / SHARE_OF_CAP);
#endif
#ifdef RLIMIT_DATA
    size = least(size, cap_on(RLIMIT_DATA) / SHARE_OF_CAP);
#endif
#ifdef SHARE_OF_GROUP
    size = least(size, group_limit() / SHARE_OF_GROUP);
#endif
    return (size_t)size;
}

int main(int argc, char **argv) {
    argument_count = argc;
    arguments = argv;
    signal(SIGPIPE, SIG_IGN);
#ifdef SIGXFSZ
    signal(SIGXFSZ, SIG_IGN);
#endif
    for (size_t done = 0; done != DATA_SIZE; done++) {
        context[done] = (unsigned char)data[done / DATA_ROW][done % DATA_ROW];
    }
    store_word(in_context(IS_TERMINAL), isatty(STDOUT_FILENO) == 1);

    const size_t page = 1 << 16;
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) == 0) {
        for (size_t room = wanted_stack() + page; room >= page; room /= 2) {
            size_t size = room / page * page + STACK_MARGIN;
            pthread_t thread;
            if (pthread_attr_setstacksize(&attributes, size) != 0) continue;
            if (pthread_create(&thread, &attributes, run_program, &size) == 0) pthread_join(thread, NULL);
        }
    }
    static const char message[] = "error: out of memory: the system gives no stack\n";
    system_write(STDERR_FILENO, (word)(uintptr_t)message, sizeof message - 1);
    return 70;
}
