package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.SimpleFileServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The bundled library. The tests share a store, and most checks stand in the Nix files. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class LibraryTest {
  private Session session;

  @BeforeAll
  void open(@TempDir Path folder) throws IOException {
    session = LibrarySession.open(folder);
  }

  @ParameterizedTest
  @CsvSource({"packages.nix, 16", "testers.nix, 30"})
  void casesHoldAndTheRealNixBuildsTheSame(String file, int count) throws Exception {
    String build = "nix-build --no-out-link --keep-going " + file;
    String paths = session.run(build).success();
    assertThat(paths).hasLineCount(count);

    assertThat(session.runReference(build + " --quiet -Q" + LibrarySession.FOR_REFERENCE).success())
        .isEqualTo(paths);
    String derivations = session.run("nix-instantiate " + file).success();
    String built = session.run("nix-store -qR --include-outputs " + derivations).success();
    String hashes =
        "nix-store -q --hash "
            + String.join(" ", built.lines().filter(path -> !path.endsWith(".drv")).toList());
    assertThat(session.run(hashes).success()).isEqualTo(session.runReference(hashes).success());
  }

  @Test
  void anExpectedFailureThatSucceedsFailsTheBuild() {
    Session.Result result =
        session.run("nix-build -E 'with import <nixpkgs> { }; testers.testBuildFailure emptyFile'");
    assertThat(result.status()).isEqualTo(100);
    assertThat(result.err()).contains("did not fail");
  }

  @Test
  void libAndThePackageSetBehaveAsDocumented() throws IOException {
    for (String name : List.of("a.c", "a.o", "sub/b.c", "doc/c.md")) {
      LibrarySession.write(session, "tree/" + name, name);
    }
    assertThat(session.run("eval --file lib.nix").success()).isEqualTo("[ ]\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          -E '(import <nixpkgs> { }).firefox'                               | hostPackage "NAME"
          -E 'with import <nixpkgs> { }; firefox'                           | real Nixpkgs
          <nixpkgs> -A firefox                                              | real Nixpkgs
          -E '(import <nixpkgs> { }).callPackage ({ firefox }: 1) { }'      | real Nixpkgs
          -E '(import <nixpkgs> { }).python3Packages.xmljson'               | real Nixpkgs
          -E '(import <nixpkgs> { }).nixosTest { enableOCR = true; }'       | real Nixpkgs
          -E '(import <nixpkgs> { }).testers.other'                         | real Nixpkgs
          -E '(import <nixpkgs/lib>).toposort'                              | real Nixpkgs
          -E '(import <nixpkgs/lib>).strings.levenshtein'                   | real Nixpkgs
          -E '(import <nixpkgs> { }).hostPackage "no-such-program"'         | Install the package
          """)
  void whatIsLackingSaysWhereToGetIt(String arguments, String advice) {
    Session.Result result = session.run("nix-instantiate " + arguments);
    assertThat(result.status()).isEqualTo(1);
    assertThat(result.err()).contains(advice);
  }

  @Test
  void fetchersAndTestersReachAServer() throws Exception {
    LibrarySession.write(session, "hello-1/greeting", "hello\n");
    String rev =
        Session.finish(
                session.start(
                    """
                    set -e
                    mkdir www && tar -czf www/hello-1.tar.gz hello-1
                    git init -q --bare www/repo.git
                    export GIT_DIR=$PWD/www/repo.git GIT_WORK_TREE=$PWD/hello-1
                    git add -A && git -c user.name=a -c user.email=a@a.test commit -qm first
                    git tag v1 && git update-server-info && git rev-parse HEAD
                    """))
            .success();
    HttpServer server =
        SimpleFileServer.createFileServer(
            new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
            session.folder.resolve("www"),
            SimpleFileServer.OutputLevel.NONE);
    server.start();
    try {
      String url = "http://127.0.0.1:" + server.getAddress().getPort();
      session.environment.put("NIX_MIRRORS_gnu", url);
      String build =
          "nix-build network.nix --argstr server %s --argstr rev %s --argstr fileHash %s --argstr treeHash %s -A "
              .formatted(
                  url,
                  rev,
                  session
                      .run("nix-hash --type sha256 --flat --base32 www/hello-1.tar.gz")
                      .success(),
                  session.run("nix-hash --type sha256 --sri hello-1").success());

      assertThat(session.run(build + "good").success()).hasLineCount(5);
      assertThat(session.run(build + "bad --keep-going").err())
          .contains("error: 404", "has no revision 'v2'", "hash mismatch");

      Session.Result imported = session.run(build + "imported");
      assertThat(imported.err()).containsSubsequence("recipe.nix.drv", "will be built");
      assertThat(session.run("nix-store --dump " + imported.success()).success())
          .contains("hello\n");
    } finally {
      server.stop(0);
    }
  }

  @Test
  void linksAreCheckedByTheRealLychee() {
    String lychee = System.getenv("GRAUPEL_LYCHEE");
    assumeTrue(lychee != null, "GRAUPEL_LYCHEE does not name the program lychee");
    assertThat(
            session.run("nix-build --no-out-link lychee.nix --argstr program " + lychee).success())
        .hasLineCount(9);
  }
}
