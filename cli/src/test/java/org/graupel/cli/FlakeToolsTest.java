package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Registries, templates, archives, bundlers, formatters and scripts. */
@Timeout(120)
class FlakeToolsTest {
  private Session session;

  @BeforeEach
  void open(@TempDir Path folder) throws Exception {
    session = new Session(folder);
    session.environment.put("NIX_REMOTE", session.folder + "/reference");
    write(
        "base/flake.nix",
        "{ outputs = _: { answer = 42; templates.default = { path = ./plain; welcomeText = \"Welcome\"; }; }; }");
    write("base/plain/sub/file", "text");
    write(
        "app/flake.nix",
        """
        {
          inputs.base.url = "git+file://HERE/base";
          inputs.near.url = "path:./near";
          outputs = _: let
            script = name: text: derivation {
              inherit name text; system = "SYSTEM"; builder = "/bin/sh";
              args = [ "-c" "PATH=/usr/bin:/bin; mkdir -p $out/bin; printf '#!/bin/sh\\n%s' \\"$text\\" >$out/bin/$name; chmod +x $out/bin/*" ];
            };
          in {
            packages.SYSTEM.default = script "greet" "echo greetings" // { meta.position = "${toString ./note}:1"; };
            formatter.SYSTEM = script "tidy" "echo $PRJ_ROOT $*";
            bundlers.SYSTEM.default = package: script "bundle" "echo bundle of ${package.name}";
            broken = assert false; 1;
            absent = import ./absent.nix;
          };
        }
        """
            .replace("HERE", session.folder.toString())
            .replace("SYSTEM", session.run("config show system").success().strip()));
    write("app/near/flake.nix", "{ outputs = _: { }; }");
    write("app/note", "committed");
    shell(
        "for each in base app; do (cd $each && git init -qb main && git add . && git -c user.name=a -c user.email=a@b commit -qm first); done");
  }

  private void write(String name, String text) throws IOException {
    Path file = session.folder.resolve(name);
    Files.createDirectories(file.getParent());
    Files.writeString(file, text);
  }

  private String shell(String script) throws Exception {
    return Session.finish(session.start(script)).success();
  }

  @Test
  void bothProgramsWriteAndReadTheSameRegistry() throws Exception {
    for (String edit :
        List.of(
            "add one git+file://HERE/base",
            "add two path:HERE/app?dir=near",
            "add three one",
            "remove three",
            "pin pinned git+file://HERE/base")) {
      String line = "registry " + edit.replace("HERE", session.folder.toString());
      session.run(line).success();
      session.runReference(line + " --registry " + session.folder + "/theirs.json").success();
    }
    assertThat(session.run("registry list").success())
        .isEqualTo(session.runReference("registry list").success());
    assertThat(session.run("registry list").success().replace("user  ", "global").lines())
        .hasSize(3)
        .containsAll(
            session
                .run("registry list --flake-registry " + session.folder + "/theirs.json")
                .success()
                .lines()
                .skip(3)
                .toList());
    assertThat(session.run("registry resolve one/main two").success())
        .isEqualTo(session.runReference("registry resolve one/main two").success());
    assertThat(session.run("eval pinned#answer").success()).isEqualTo("42\n");
  }

  @Test
  void aMalformedRegistryIsNotOverwritten() throws Exception {
    write("broken.json", "{");
    assertThat(session.run("registry add --registry broken.json a b").err())
        .contains("cannot change flake registry");
    assertThat(session.folder.resolve("broken.json")).hasContent("{");
  }

  @Test
  void aTemplateOverwritesNothingAndIsAddedToGit() throws Exception {
    shell("git init -q fresh");
    assertThat(session.run("flake new fresh -t ./base").err()).contains("wrote:", "Welcome");
    assertThat(shell("git -C fresh ls-files")).isEqualTo("sub/file\n");
    session.run("flake new fresh -t ./base").success();
    write("fresh/sub/file", "mine");
    Session.Result conflict = session.run("flake new fresh -t ./base#default");
    assertThat(conflict.status()).isEqualTo(1);
    assertThat(conflict.err()).contains("refusing to overwrite");
    assertThat(session.folder.resolve("fresh/sub/file")).hasContent("mine");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "flake archive --json ./app",
        "flake archive --json --dry-run ./app",
        "flake prefetch --json ./base"
      })
  void sourcesHaveThePathsThatNixGivesThem(String line) throws Exception {
    session.run("flake lock ./app").success();
    // Nix leaves the hash out of a locked Git reference here.
    assertThat(session.run(line).success().replaceAll("\"narHash\":\"[^\"]*\",", ""))
        .isEqualTo(session.runReference(line).success());
  }

  @Test
  void inputsAreFetchedAheadExceptThoseInsideTheFlake() throws Exception {
    session.run("flake lock ./app").success();
    session.run("flake prefetch-inputs ./app --store ./other").success();
    assertThat(shell("cat other/nix/store/*-source/plain/sub/file")).isEqualTo("text");
  }

  @Test
  void anArchiveReachesAnotherStoreAndACloneHasItsHistory() throws Exception {
    session.run("flake archive ./app --to ./other").success();
    assertThat(session.run("path-info --all --store ./other").success().lines()).hasSize(2);
    session.run("flake clone ./base --dest cloned").success();
    assertThat(shell("git -C cloned log --format=%s")).isEqualTo("first\n");
    session.run("flake clone path:./app/near --dest copied").success();
    assertThat(session.folder.resolve("copied/flake.nix")).isWritable();
    assertThat(session.run("flake clone ./base --dest copied").err()).contains("existing path");
  }

  @Test
  void theFormatterBundlerAndEditorGetWhatTheyWorkOn() throws Exception {
    assertThat(shell("cd app && graupel fmt -- --check"))
        .isEqualTo(session.folder + "/app --check\n");
    session.run("bundle --bundler ./app ./app").success();
    assertThat(session.run("run ./bundle").success()).isEqualTo("bundle of greet\n");
    session.environment.put("EDITOR", "echo vim");
    assertThat(session.run("edit ./app").success())
        .isEqualTo("vim +1 " + session.folder + "/app/note\n");
  }

  @Test
  void anErrorNamesTheFileInTheWorkingTree() throws Exception {
    assertThat(session.run("eval ./app#broken").err())
        .contains("at " + session.folder + "/app/flake.nix:");
    assertThat(session.run("eval ./app#absent").err())
        .contains("'absent.nix' does not exist in Git repository");
    write("app/absent.nix", "1");
    assertThat(session.run("eval ./app#absent").err())
        .contains("'absent.nix' in the repository", "not tracked by Git");
    assertThat(session.run("eval ./app#brokem").err()).contains("Did you mean broken?");
    assertThat(session.run("eval ./base?ref#answer").err()).contains("dubious URI query 'ref'");
  }

  @Test
  void aScriptTakesItsFlagsFromItsHeaderAndItsFlakesFromItsFolder() throws Exception {
    write(
        "app/near/script",
        """
        #!/usr/bin/env nix
        # A comment.
        #! nix shell ../.
        #! nix --command sh -c ``greet; echo "$1" '```' ``

        #! nix --not-in-the-header
        """);
    assertThat(session.run("app/near/script word").success()).isEqualTo("greetings\nword ``\n");
    write("app/near/script", "#!/usr/bin/env nix\n#! nix shell *\n");
    assertThat(session.run("app/near/script").err()).contains("unsupported unquoted character");
  }
}
