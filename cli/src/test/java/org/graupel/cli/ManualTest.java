package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.graupel.cli.process.ByteStrings;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The manual's shell examples work. */
@Timeout(120)
class ManualTest {
  private static final Pattern BLOCK = Pattern.compile("(?ms)^```sh\n(.*?)^```");

  /** Maven needs a network, mounting needs root, and an application of one's own is not here. */
  private static final Pattern OUT_OF_REACH = Pattern.compile("(?m)^(mvn|java|mount) ");

  private static final String FLAKE =
      """
      {
        inputs.nixpkgs.url = "path:TOOLS";
        outputs = { nixpkgs, ... }: {
          packages = builtins.mapAttrs (_: set: { server = set.format; default = set.format; }) nixpkgs.packages;
        };
      }
      """;

  private static final String TOOLS =
      """
      {
        outputs = _: {
          packages = builtins.mapAttrs (system: _: {
            format = derivation {
              inherit system;
              name = "format";
              builder = "/bin/sh";
              args = [ "-c" "/bin/mkdir -p $out/bin; /bin/cp /bin/echo $out/bin/format" ];
            };
          }) { x86_64-linux = 0; aarch64-linux = 0; };
        };
      }
      """;

  private Session session;
  private Path work;

  @BeforeEach
  void open(@TempDir Path folder) throws Exception {
    session = new Session(folder);
    work = Files.createDirectory(session.folder.resolve("work"));
    Relay.install(work);
    LibrarySession.write(session, "tools/flake.nix", TOOLS);
    LibrarySession.write(
        session, "work/flake.nix", FLAKE.replace("TOOLS", session.folder + "/tools"));
    LibrarySession.write(session, "work/default.nix", "{ hello = import ./examples/hello { }; }");
    LibrarySession.write(session, "work/Makefile", "all:\n");
    LibrarySession.write(session, ".gitconfig", "[user]\nname = a\nemail = a@example.org\n");
    run(
        "mkdir examples; cp -r "
            + ByteStrings.quoted(Path.of("../examples/hello").toRealPath().toString())
            + " examples");
  }

  static List<String> examples() throws IOException {
    List<String> blocks = new ArrayList<>();
    try (Stream<Path> pages = Files.list(Path.of("../docs"))) {
      for (Path page :
          Stream.concat(
                  Stream.of(Path.of("../README.md")), pages.filter(Files::isRegularFile).sorted())
              .toList()) {
        BLOCK
            .matcher(Files.readString(page))
            .results()
            // The build and the benchmarks cannot run inside the build.
            .map(
                block ->
                    block
                        .group(1)
                        .replace("\\\n", "")
                        .replaceAll("(?m)^bin/(mvn|bench|fuzz) .*\n", ""))
            .filter(
                block ->
                    block.matches("(?s).*(graupel |nix-).*") && !OUT_OF_REACH.matcher(block).find())
            .forEach(blocks::add);
      }
    }
    return blocks;
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("examples")
  void anExampleSucceeds(String example) throws Exception {
    assertThat(run(example.replace("/srv/", session.folder + "/srv/"))).doesNotContain("error:");
  }

  @Test
  void aPackagerWorksOnACheckoutOfAPackageSet() throws Exception {
    LibrarySession.write(
        session, "work/set/default.nix", "{ }: { greeter = import ../examples/hello { }; }");
    LibrarySession.write(
        session, "work/package.nix", "{ runCommand }: runCommand \"own\" { mark = 7; } \"\"");
    session.environment.put("NIX_PATH", "nixpkgs=builtin:stdenv");
    assertThat(
            run(
                """
        nix-env -f set -qaP '*'
        nix-env -f set -i hello
        nix-build set --run-env -A greeter --run 'echo "in $name"' --add-root
        nix-shell -E "with import <nixpkgs> {}; callPackage ./package.nix {}" --run 'echo "mark $mark"'
        nix-env -f '<nixpkgs>' -iA jq
        graupel shell ~/.nix-profile --command bash -c 'hello; type jq'
        """))
        .contains(
            "greeter  hello-1.0\n",
            "installing 'hello-1.0'",
            "in hello-1.0\n",
            "mark 7\n",
            "jq is /nix/store/");
  }

  private String run(String script) throws Exception {
    return Relay.run(session, work, script);
  }
}
