/* ---- Control groups. A process that passes the limit of its group, or of one above that, is killed. ---- */

#include <fcntl.h>

/* A file that cannot be read is empty. */
static void read_text(const char *path, char *text, size_t size) {
    int file = open(path, O_RDONLY);
    ssize_t count = file < 0 ? 0 : read(file, text, size - 1);
    if (file >= 0) close(file);
    text[count < 0 ? 0 : count] = '\0';
}

static word group_limit(void) {
    static const struct { const char *marker, *root, *file; } hierarchies[] = {HIERARCHIES};
    static char list[4096], path[sizeof list + 64];
    word lowest = (word)-1;
    read_text(OWN_GROUPS, list, sizeof list);
    for (size_t i = 0; i < sizeof hierarchies / sizeof *hierarchies; i++) {
        const char *line = strstr(list, hierarchies[i].marker);
        const char *group = line ? line + strlen(hierarchies[i].marker) : "";
        size_t root_end = strlen(hierarchies[i].root), end = root_end + strcspn(group, "\n");
        memcpy(path, hierarchies[i].root, root_end);
        memcpy(path + root_end, group, end - root_end);
        for (;;) {
            char text[32], *after;
            memcpy(path + end, hierarchies[i].file, strlen(hierarchies[i].file) + 1);
            read_text(path, text, sizeof text);
            word limit = strtoull(text, &after, 10);
            if (after != text && limit < lowest) lowest = limit;
            if (end == root_end) break;
            do end--; while (end != root_end && path[end] != '/');
        }
    }
    return lowest;
}
