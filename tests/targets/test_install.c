/* "make install" and the Debian package, each used after its checkout is gone. Both go into the
 * scratch folder, so that the test leaves the system as it was. */
#include "tests/support/support.h"

static const char program[] =
    "#include <jetfeed.h>\n#include <stdio.h>\nint main(void) {\n"
    "    static char bytes[8192];\n"
    "    const size_t size = fread(bytes, 1, sizeof bytes, fopen(\"m.jfm\", \"rb\"));\n"
    "    const float values[] = {350, 10, 3, 0, 0, 36};\n"
    "    jetfeed_model model; jetfeed_answer answer;\n"
    "    if (jetfeed_open(&model, bytes, size) || jetfeed_predict(&model, values, &answer)) return "
    "1;\n"
    "    return printf(\"%.9g\", answer.lower) < 0;\n}\n";

static void must(outcome got)
{
    if (got.status != 0)
        FAIL_TEST("%s", got.err);
}

static void check_installation(const char *prefix, const char *sysroot)
{
    must(shell(
        "%s/bin/jetfeed train %s/share/jetfeed/mild-steel-simulated.csv --model power -o m.jfm",
        prefix, prefix));
    const char *expected = shell("%s/bin/jetfeed predict m.jfm pressure=350 abrasive_flow=10 "
                                 "standoff=3 abrasive=new depth=36 --json",
                                 prefix)
                               .out;
    write_text("main.c", program);
    const outcome built =
        shell("lib=$(dirname $(find $PWD/%s -name libjetfeed.so)) && export "
              "PKG_CONFIG_PATH=$lib/pkgconfig PKG_CONFIG_SYSROOT_DIR=%s && "
              "cc main.c $(pkg-config --cflags --libs jetfeed) && readelf -d a.out | grep -q "
              "libjetfeed.so.1 && "
              "! nm -D $lib/libjetfeed.so | grep ' jf_' && LD_LIBRARY_PATH=$lib ./a.out",
              prefix, sysroot);
    must(built);
    assert_relative(strtod(built.out, NULL), strtod(strstr(expected, "\"lower\":") + 8, NULL),
                    1e-7);
}

TEST(both_work_without_the_checkout)
{
    /* The objects are taken over, since compiling them again would take a minute. */
    must(shell("mkdir -p clone/build && for part in base cli data eval export infer models plan "
               "serve shop train; do cp -a $(dirname $JETFEED)/$part clone/build; done"));
    must(shell(
        "echo page >clone/build/jetfeed.html && tar -C %s "
        "--exclude=./build --exclude=./.git --exclude=node_modules -cf - . | tar -xf - -C clone && "
        "MAKEFLAGS= make -C clone -j2 CFLAGS=-O0 install PREFIX=$PWD/local && MAKEFLAGS= "
        "env -u SOURCE_DATE_EPOCH make -C clone deb && "
        "mv clone/build/*.deb jetfeed.deb && mkdir recipe && cp -r clone/Makefile "
        "clone/packaging clone/tests clone/infer clone/web recipe && "
        "rm -rf clone && dpkg-deb -x jetfeed.deb root",
        source_path(".")));
    check_installation("local", "");
    check_installation("root/usr", "$PWD/root");
    assert_string_equal(read_text("root/usr/share/jetfeed/jetfeed.html"), "page\n");
    assert_contains(read_text("root/usr/lib/systemd/system/jetfeed.service"),
                    "/usr/bin/jetfeed serve");
    assert_contains(shell("dpkg-deb -f jetfeed.deb Depends").out, "libgsl");
    /* The licence is the owner's to choose. */
    assert_string_equal(shell("lintian jetfeed.deb | grep ^E:").out,
                        "E: jetfeed: no-copyright-file\n");
    const outcome page = shell("MANWIDTH=200 man --warnings -l local/share/man/man1/jetfeed.1");
    assert_contains(page.out, "--max-aard PERCENT");
    assert_string_equal(page.err, "");
    assert_string_equal(shell("bash -c '. local/share/bash-completion/completions/jetfeed; "
                              "COMP_WORDS=(jetfeed train --solver k); "
                              "COMP_CWORD=3; _jetfeed jetfeed; echo ${COMPREPLY[@]}'")
                            .out,
                        "kaczmarz\n");
    must(shell("MAKEFLAGS= make -C recipe uninstall PREFIX=$PWD/local"));
    assert_string_equal(shell("find local ! -type d").out, "");
}

RUN_TESTS(CASE(both_work_without_the_checkout))
