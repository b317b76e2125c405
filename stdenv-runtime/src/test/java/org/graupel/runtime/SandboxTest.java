package org.graupel.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.runtime.sandbox.SandboxStatus;
import org.graupel.runtime.shell.StoreProcessLauncher;
import org.graupel.store.BuildException;
import org.graupel.store.Bytes;
import org.graupel.store.DerivedPath;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.util.FileTrees;
import org.junit.jupiter.api.Test;

class SandboxTest extends BuildFixture {
  @Test
  void aBuildSeesNeitherTheUsersFilesNorOtherStorePaths() throws Exception {
    Path secret = Files.writeString(folder.resolve("secret"), "s");
    StorePath other = Stores.addText(store, "other", Bytes.EMPTY, Set.of());
    String script =
        "test ! -e %s; test ! -e /nix/store/%s; echo hidden > $out".formatted(secret, other);
    assertThat(build(drvs.script("look", script).write())).isEqualTo("hidden\n");
  }

  @Test
  void inputsAndHostPathsAreReadOnly() throws Exception {
    DerivedPath.Built input = drvs.script("input", "echo kept > $out").write();
    Path shared = Files.createDirectory(folder.resolve("shared"));
    String script =
        "{ chmod u+w $in || echo a; rm -f $in || echo b; touch /shared/x || echo c; mkdir $HOME || echo d; } > $out";
    assertThat(
            build(
                drvs.script("write", script).input("in", input).write(),
                "extra-sandbox-paths",
                "/shared=" + shared))
        .isEqualTo("a\nb\nc\nd\n");
    assertThat(drvs.read(input)).isEqualTo("kept\n");
  }

  @Test
  void onlyFixedOutputsHaveTheNetworkAndImpureVariables() throws Exception {
    try (ServerSocket server = new ServerSocket(0, 5, InetAddress.ofLiteral("127.0.0.1"))) {
      String script =
          "if (: </dev/tcp/127.0.0.1/%d); then echo reached $PROXY; else echo cut off $PROXY; fi > $out"
              .formatted(server.getLocalPort());
      Derivations.Draft draft =
          drvs.script("connect", script).builder("/bin/bash").set("impureEnvVars", "PROXY");
      assertThat(build(draft.write())).isEqualTo("cut off\n");
      assertThat(build(draft.fixed("reached from the host\n").write())).startsWith("reached");
    }
  }

  @Test
  void withoutSandboxPathsThereIsAShellAndNothingElse() throws Exception {
    assertThat(
            build(
                drvs.script("bare", "echo /bin/* /usr/bin/* > $out").write(), "sandbox-paths", ""))
        .isEqualTo("/bin/sh /usr/bin/*\n");
  }

  @Test
  void hostDependenciesMustBeAllowed() throws Exception {
    Path file = Files.writeString(folder.resolve("tool"), "host");
    Derivations.Draft draft = drvs.script("impure", "cat " + file + " > $out");
    assertThat(failure(draft.set("__impureHostDeps", "/usr/.." + file).write()))
        .hasMessageContaining("allowed-impure-host-deps");
    assertThat(
            build(
                draft.set("__impureHostDeps", file.toString()).write(),
                "allowed-impure-host-deps",
                folder.toString()))
        .isEqualTo("host");
  }

  @Test
  void noProcessOrSetuidBitOutlivesABuild() throws Exception {
    DerivedPath.Built request =
        drvs.script("daemon", "setsid sleep 987.1 & touch $out; chmod 6755 $out").write();
    build(request, "filter-syscalls", "false");
    assertThat(processesWith("sleep 987.1")).isEmpty();
    assertThat((int) Files.getAttribute(store.realPath(drvs.output(request)), "unix:mode") & 07777)
        .isEqualTo(0555);
  }

  @Test
  void moreInputsThanOneBubblewrapTakesAreAllReadOnly() throws Exception {
    List<StoreObject> texts =
        IntStream.range(0, 2100)
            .mapToObj(i -> StoreObject.text(store.directory(), "t" + i, Bytes.utf8("x"), Set.of()))
            .toList();
    store.add(texts);
    String script =
        "cat /nix/store/*-t* | wc -c > $out; chmod u+w /nix/store/*-t* 2>&1 | wc -l >> $out";
    assertThat(
            build(
                drvs.script("many", script)
                    .sources(texts.stream().map(StoreObject::path).toList())
                    .write()))
        .isEqualTo("2100\n2100\n");
  }

  @Test
  void withoutBubblewrapNothingRunsAndTheRemedyIsNamed() throws Exception {
    String missing = folder.resolve("no-bwrap").toString();
    BuildException failure = failure(drvs.script("a", "touch $out").write(), "bubblewrap", missing);
    assertThat(failure.kind()).isEqualTo(BuildException.Kind.SANDBOX_UNAVAILABLE);
    assertThat(failure).hasMessageContaining("install the package 'bubblewrap'");
    assertThat(SandboxStatus.probe(Derivations.settings("bubblewrap", missing)).available())
        .isFalse();
    assertThat(SandboxStatus.probe(BuildSettings.defaults()).detail()).startsWith("bubblewrap 0.");
  }

  @Test
  void withoutUserNamespacesTheRemedyIsNamed() throws Exception {
    Path failing =
        Files.writeString(
            folder.resolve("bwrap"),
            "#!/bin/sh\necho 'bwrap: No permissions to create new namespace'; exit 1");
    FileTrees.seal(failing, true);
    assertThat(failure(drvs.script("a", "touch $out").write(), "bubblewrap", failing.toString()))
        .hasMessageContainingAll("No permissions", "user.max_user_namespaces");
  }

  @Test
  void aProgramRunsOnTheHostWithTheStoreInPlace() throws Exception {
    DerivedPath.Built data = drvs.script("data", "echo stored > $out").write();
    DerivedPath.Built program =
        drvs.script(
                "program",
                "printf '#!/bin/sh\\ncat %s - > \"$1\"; exit 7' $data > $out; chmod +x $out")
            .input("data", data)
            .write();
    build(program);
    StorePath path = drvs.output(program);
    List<String> words = List.of(store.directory().print(path), "a file");
    try (StoreProcessLauncher command =
        StoreProcessLauncher.of(store, BuildSettings.defaults(), List.of(path), words)) {
      Process process =
          command
              .processBuilder()
              .directory(folder.toFile())
              .redirectInput(Files.writeString(folder.resolve("in"), "typed").toFile())
              .start();
      assertThat(process.waitFor()).isEqualTo(7);
    }
    assertThat(folder.resolve("a file")).hasContent("stored\ntyped");
  }
}
