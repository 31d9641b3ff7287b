// Process 1 of the Linux that Fugue is compared with: mounts the disk, runs osbench on it, and
// powers off. The kernel's command line ends with "-- FSTYPE PHASE". nolibc's header comes from the
// compiler's command line.
#ifdef NOLIBC
int main(int argc, char **argv) {
    char *bench[] = {"/osbench", argv[argc - 1], 0};
    mount("dev", "/dev", "devtmpfs", 0, 0);
    if (mount("/dev/vda", "/mnt", argv[argc - 2], 0, 0) == 0 && chdir("/mnt") == 0) {
        if (fork() == 0) {
            exit(execve(bench[0], bench, environ));
        }
        wait(0);
        chdir("/");
        umount2("/mnt", 0);
    }
    return reboot(LINUX_REBOOT_CMD_POWER_OFF);
}
#endif
