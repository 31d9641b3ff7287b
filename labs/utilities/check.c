// Runs retry, weigh and fanout on cases that are drawn from a seed. It needs CPUS=1, so that no
// process changes state while it looks at them all.
#include "fanout_cases.h"
#include "retry_cases.h"
#include "weigh_cases.h"

int main(int argc, char **argv) {
    static const struct part parts[] = {{"retry", check_retry},
                                        {"endings", check_endings},
                                        {"weigh", check_weigh},
                                        {"links", check_links},
                                        {"fanout", check_fanout},
                                        {"streams", check_streams},
                                        {0}};
    if (argc > 1 && strcmp(argv[1], "act") == 0) {
        return act(argc - 2, argv + 2);
    }
    if (argc > 1 && strcmp(argv[1], "inherited") == 0) {
        return inherited();
    }
    if (argc == 3 && strcmp(argv[1], "linger") == 0) {
        return linger(atoi(argv[2]));
    }
    if (argc == 2 && strcmp(argv[1], "relay") == 0) {
        return relay();
    }
    if (argc == 2 && strcmp(argv[1], "stall") == 0) {
        return stall();
    }
    char folder[] = "/tmp/check-XXXXXX";
    EXPECT(mkdtemp(folder) != NULL && chmod(folder, 0777) == 0 && chdir(folder) == 0,
           "the check cannot make a folder in /tmp");
    return run_part(parts, argc, argv);
}
