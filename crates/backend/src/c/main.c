/* ---- The start. The program runs on a thread, since only a thread's stack can be given a size. ---- */

static void *run_program(void *stack_size) {
    store_word(in_context(STACK_LIMIT), stack_pointer() - (*(size_t *)stack_size - STACK_MARGIN));
    system_exit(finish(ENTRY(0)));
    return NULL;
}

/* Under a cap on address space, most of it is left to the heap. */
static size_t wanted_stack(void) {
    word size = MAX_STACK;
    struct rlimit cap;
    if (size > SIZE_MAX / 4) size = SIZE_MAX / 4;
    if (getrlimit(RLIMIT_AS, &cap) == 0 && cap.rlim_cur != RLIM_INFINITY && size > (word)cap.rlim_cur / 4) {
        size = (word)cap.rlim_cur / 4;
    }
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
