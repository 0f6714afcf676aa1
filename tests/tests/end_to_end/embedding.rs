//! C, C++ and Fortran programs, built against the installed files.

use sondage_tests::{Running, Sandbox, binary, project};

/// Installs into a fresh folder, runs `commands` there in a shell, and expects the example's verdict.
fn against_an_install(commands: &str) {
    let here = Sandbox::new();
    let mut install = here.program("sh");
    install.arg(project("scripts/install.sh")).arg(binary().parent().unwrap()).arg("prefix");
    Running::start(&mut install).finish().ok();
    let mut shell = here.program("sh");
    shell.args(["-ec", commands]).env("EXAMPLES", project("capi/examples"));
    shell.env("PKG_CONFIG_PATH", here.path("prefix/lib/pkgconfig")).env("LD_LIBRARY_PATH", here.path("prefix/lib"));
    let outcome = Running::start(&mut shell).finish().ok();
    assert!(outcome.stdout.contains("all answers are right"), "{outcome:?}");
}

#[test]
fn c_runs_clean_under_valgrind() {
    against_an_install(
        r#"cc -std=c99 -Wall -Wextra -Werror -pedantic "$EXAMPLES/example.c" $(pkg-config --cflags --libs sondage) -lm
           valgrind --quiet --error-exitcode=1 --leak-check=full --errors-for-leak-kinds=definite,indirect \
               --show-leak-kinds=definite,indirect ./a.out
           test "$(prefix/bin/sondage --version)" = "sondage $(pkg-config --modversion sondage)""#,
    );
}

#[test]
fn cpp_links_the_static_library() {
    against_an_install(
        r#"rm prefix/lib/libsondage.so*
           c++ -std=c++17 -Wall -Werror -pthread "$EXAMPLES/example.cpp" $(pkg-config --cflags --libs --static sondage)
           ./a.out"#,
    );
}

#[test]
fn fortran_uses_the_module() {
    against_an_install(
        r#"gfortran -std=f2018 -Wall -Werror prefix/include/sondage.f90 "$EXAMPLES/example.f90" $(pkg-config --libs sondage)
           ./a.out"#,
    );
}
