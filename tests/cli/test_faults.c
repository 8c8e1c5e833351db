/* When a save goes wrong, the old file survives, and the status and the message are true. */
#include <unistd.h>

#include "tests/support/support.h"

static void check_survives(outcome got, int status, const char *cause)
{
    assert_int_equal(got.status, status);
    assert_contains(got.err, cause);
    assert_lacks(got.out, "Saved");
    assert_string_equal(read_text("out/m.jfm"), "old");
}

static const char *prepare(void)
{
    shell("rm -rf out; mkdir out; printf old >out/m.jfm; cp %s cuts.csv", SAMPLE);
    return "jetfeed train cuts.csv --solver pinv --neurons 30 -o out/m.jfm";
}

TEST(a_full_disk)
{
    /* GCOV_PREFIX keeps the limit from cutting a coverage build's counts short. */
    check_survives(shell("ulimit -f 1; GCOV_PREFIX=$PWD/counts %s", prepare()), 1,
                   "out/m.jfm: cannot write: File too large");
    assert_string_equal(shell("ls out").out, "m.jfm\n");
    check_survives(shell("%s --report /dev/full", prepare()), 1, "No space left on device");
    run_failing(1, "standard output: cannot write: No space left on device",
                "inspect cuts.csv >/dev/full");
}

TEST(a_read_only_folder)
{
    const char *train = prepare();
    /* Root may write anywhere, unless it gives that up. */
    check_survives(shell("chmod 555 out; %s %s; status=$?; chmod 755 out; exit $status",
                         geteuid() == 0 ? "setpriv --bounding-set=-dac_override" : "", train),
                   1, "Permission denied");
    run_failing(1, "No such file or directory", "train cuts.csv -o absent/m.jfm");
    run_failing(1, "is a folder", "train cuts.csv -o out");
    run_failing(1, "would be overwritten", "train cuts.csv -o ./cuts.csv");
}

TEST(a_closed_pipe)
{
    prepare();
    run("train cuts.csv --model power -o m.jfm");
    assert_contains(
        shell("(jetfeed predict m.jfm --input cuts.csv; echo status $? >&2) | true").err,
        "Broken pipe\nstatus 1");
}

/* A preloaded fsync raises the signal at the worst moment: written, but not yet in place. */
static outcome signal_during_save(const char *name)
{
    const char *train = prepare();
    write_text(
        "hook.c",
        formatted("#include <signal.h>\n#include <unistd.h>\n"
                  "int fsync(int fd) { (void)fd; kill(getpid(), %s); return usleep(200000); }\n",
                  name));
    return shell("cc -shared -fPIC hook.c -o hook.so && ASAN_OPTIONS=verify_asan_link_order=0 "
                 "LD_PRELOAD=./hook.so "
                 "env --default-signal %s; exit $?",
                 train);
}

TEST(a_kill_or_ctrl_c_during_a_save)
{
    check_survives(signal_during_save("SIGKILL"), 128 + 9, "");
    check_survives(signal_during_save("SIGINT"), 128 + 2, "");
    assert_string_equal(shell("ls out").out, "m.jfm\n");
}

TEST(too_little_memory)
{
#ifdef __SANITIZE_ADDRESS__
    skip(); /* ASan cannot start under a limit on the address space */
#endif
    for (int megabytes = 80; megabytes <= 720; megabytes += 40) {
        const outcome got =
            shell("ulimit -v %d; OMP_NUM_THREADS=2 OPENBLAS_NUM_THREADS=2 timeout 20 %s",
                  1024 * megabytes, prepare());
        if (got.status != 0)
            check_survives(got, 1, "out of memory");
        assert_true(megabytes < 720 || got.status == 0);
    }
}

TEST(a_link_and_the_permissions_stay)
{
    prepare();
    assert_int_equal(
        shell("chmod 600 out/m.jfm; ln -s out/m.jfm link.jfm; jetfeed train cuts.csv --model power "
              "-o link.jfm && "
              "test -L link.jfm && jetfeed info out/m.jfm && test $(stat -c %%a out/m.jfm) = 600")
            .status,
        0);
}

RUN_TESTS(CASE(a_full_disk), CASE(a_read_only_folder), CASE(a_closed_pipe),
          CASE(a_kill_or_ctrl_c_during_a_save), CASE(too_little_memory),
          CASE(a_link_and_the_permissions_stay))
