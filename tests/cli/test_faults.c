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
    shell("rm -rf out; mkdir out; printf old >out/m.jfm; awk NR%%11==1 %s >cuts.csv", SAMPLE);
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

/* ASan cannot start under a limit on the address space, so only the plain build has this test. */
#ifndef __SANITIZE_ADDRESS__
TEST(too_little_memory)
{
    outcome got = {.status = 1};
    for (int megabytes = 80; megabytes <= 720 && got.status != 0; megabytes += 40) {
        got = shell("ulimit -v %d; OMP_NUM_THREADS=2 OPENBLAS_NUM_THREADS=2 timeout 20 %s",
                    1024 * megabytes, prepare());
        if (got.status != 0)
            check_survives(got, 1, "out of memory");
    }
    assert_int_equal(got.status, 0);
}

#define PLAIN_BUILD_CASES CASE(too_little_memory),
#else
#define PLAIN_BUILD_CASES
#endif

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

static void must_pass(const char *commands)
{
    prepare();
    run("train cuts.csv --model power -o m.jfm");
    const outcome got = shell("set -e; %s", commands);
    if (got.status != 0)
        FAIL_TEST("%s", got.err);
}

TEST(an_open_descriptor_is_written_as_the_shell_opened_it)
{
    must_pass("echo first >log; ln -s /dev/stdout own; for to in /dev/stdout /dev/fd/1 own; do "
              "jetfeed export m.jfm --format c --name m -o $to >>log; done; "
              "jetfeed export m.jfm --format c --name m -o /dev/fd/3 3>>log; "
              "jetfeed export m.jfm -o m.h; echo first | cat - m.h m.h m.h m.h | cmp - log");
}

TEST(a_dangling_link_is_followed)
{
    must_pass("ln -s new.h out/second.h; ln -s out/second.h first.h; "
              "jetfeed export m.jfm -o first.h; test -L first.h; test -L out/second.h; "
              "test -s out/new.h; ln -s loop.h loop.h; ln -s absent/m.h lost.h");
    run_failing(1, "Too many levels of symbolic links", "export m.jfm -o loop.h");
    run_failing(1, "No such file or directory", "export m.jfm -o lost.h");
    assert_int_equal(shell("test -L loop.h && test -L lost.h").status, 0);
}

/* Anyone but root can try only the group, with one of their own. */
TEST(the_owner_stays)
{
    must_pass(formatted("chown %s out/m.jfm; before=$(stat -c %%u:%%g out/m.jfm); "
                        "jetfeed train cuts.csv --model power -o out/m.jfm; "
                        "test $(stat -c %%u:%%g out/m.jfm) = $before",
                        geteuid() == 0 ? "1234:4321" : ":$(id -G | sed 's/.* //')"));
}

/* A preloaded fsync notes what it is called on, and the size that the model has by then. */
TEST(the_folder_is_synced_after_the_rename)
{
    write_text("hook.c",
               "#include <stdio.h>\n#include <sys/stat.h>\nint fsync(int fd) {\n"
               "struct stat synced, out, model; fstat(fd, &synced); stat(\"out\", &out);\n"
               "stat(\"out/m.jfm\", &model); fprintf(stderr, \"[%s %s]\",\n"
               "synced.st_ino == out.st_ino ? \"folder\" : \"file\",\n"
               "model.st_size == 3 ? \"old\" : \"new\"); return 0; }\n");
    assert_contains(shell("cc -shared -fPIC hook.c -o hook.so && "
                          "ASAN_OPTIONS=verify_asan_link_order=0 LD_PRELOAD=./hook.so %s",
                          prepare())
                        .err,
                    "[file old][folder new]");
}

RUN_TESTS(CASE(an_open_descriptor_is_written_as_the_shell_opened_it),
          CASE(a_dangling_link_is_followed), CASE(the_owner_stays),
          CASE(the_folder_is_synced_after_the_rename), CASE(a_full_disk), CASE(a_read_only_folder),
          CASE(a_closed_pipe), CASE(a_kill_or_ctrl_c_during_a_save),
          PLAIN_BUILD_CASES CASE(a_link_and_the_permissions_stay))
