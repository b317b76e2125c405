package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** Shells whose packages are pinned by a URL, which here leads to a copy of the bundled library. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class PinnedShellTest {
  private Session session;
  private Server server;
  private String url;

  @BeforeAll
  void serveTheLibrary(@TempDir Path folder) throws Exception {
    session = LibrarySession.open(folder);
    session.environment.remove("NIX_PATH");
    session.environment.put("LIBRARY", LibrarySession.LIBRARY.toAbsolutePath().toString());
    // Like a forge's, the URL does not say what kind of archive it is.
    Session.finish(
            session.start("mkdir tarball; tar czf tarball/release -C \"$LIBRARY/..\" library"))
        .success();
    server = new Server(session.folder);
    url = server.url() + "/tarball/release";
  }

  @AfterAll
  void stop() {
    server.close();
  }

  @Test
  void aShellFileFetchesItsPackages() throws IOException {
    LibrarySession.write(
        session,
        "shell.nix",
        """
        let
          source = fetchTarball "%s";
          pkgs = import source { config = { }; overlays = [ ]; };
        in
        pkgs.mkShellNoCC {
          packages = [ pkgs.cowsay pkgs.lolcat ];
          MOTTO = "Pinned";
          shellHook = "echo $MOTTO | cowsay | lolcat";
        }
        """
            .formatted(url));
    assertThat(session.run("nix-shell --pure --run 'type -P lolcat'").success())
        .contains("< Pinned >", "/nix/store/");
  }

  @Test
  void packagesComeFromTheUrlOfAFlag() {
    assertThat(
            session
                .run("nix-shell -p git --run 'git --version' --pure -I nixpkgs=" + url)
                .success())
        .startsWith("git version");
  }

  @Test
  void aScriptNamesTheUrl() throws IOException {
    LibrarySession.write(
        session,
        "script",
        """
        #!/usr/bin/env nix-shell
        #! nix-shell -i bash --pure -p bash cacert curl jq
        #! nix-shell -I nixpkgs=%s
        curl -s %s/data.json | jq .a
        """
            .formatted(url, server.url()));
    LibrarySession.write(session, "data.json", "{\"a\": 7}");
    assertThat(session.run("nix-shell script").success()).isEqualTo("7\n");
  }
}
