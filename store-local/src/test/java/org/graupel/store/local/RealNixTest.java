package org.graupel.store.local;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.graupel.store.local.Fixtures.NIX;
import static org.graupel.store.local.Fixtures.path;
import static org.graupel.store.local.Fixtures.text;

import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.graupel.store.BuildStore;
import org.graupel.store.Derivation;
import org.graupel.store.LogStore;
import org.graupel.store.PathInfo;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.junit.jupiter.api.Test;

/** One store, used by both programs. */
class RealNixTest extends RealNixFixture {
  @Test
  void nixVerifiesQueriesAndExtendsOurStore() throws Exception {
    try (Store store = open()) {
      Path files = Fixtures.tree(temp.resolve("tree"));
      StorePath tree = Stores.add(store, Fixtures.source(files));
      Derivation drv = derivation("echo working; echo $out " + NIX.print(tree) + " >$out", tree);
      StorePath drvPath = Stores.add(store, StoreObject.derivation(NIX, drv));
      StorePath out = drv.outputs().get("out").path();

      nix("nix-store", "--verify", "--check-contents");
      assertThat(nix("nix-store", "--add", files.toString())).isEqualTo(NIX.print(tree));
      assertThat(nix("nix-store", "-q", "--references", NIX.print(drvPath)))
          .isEqualTo(NIX.print(tree));
      assertThat(nix("nix-store", "--realise", NIX.print(drvPath))).isEqualTo(NIX.print(out));
      assertThat(nix("nix-store", "-q", "--valid-derivers", NIX.print(out)))
          .isEqualTo(NIX.print(drvPath));

      PathInfo built = Stores.pathInfo(store, out);
      assertThat(built.references()).containsExactlyInAnyOrder(tree, out);
      assertThat(built.deriver()).isEqualTo(drvPath);
      assertThat(built.ultimate()).isTrue();
      LogStore logs = store.capability(LogStore.class).orElseThrow();
      try (InputStream log = logs.readLog(drvPath).orElseThrow()) {
        assertThat(log).hasContent("working");
      }
      try (OutputStream log = logs.writeLog(drvPath)) {
        log.write("ours".getBytes(UTF_8));
      }
      assertThat(nix("nix-store", "--read-log", NIX.print(drvPath))).isEqualTo("ours");
    }
  }

  @Test
  void weReadCopyAndExtendAStoreOfNix() throws Exception {
    String drv =
        nix(
            "nix-instantiate",
            "-E",
            """
        derivation { name = "n"; system = builtins.currentSystem; builder = "/bin/sh";
          args = [ "-c" "echo $out ${builtins.toFile "t" "x"} >$out" ]; }
        """);
    String out = nix("nix-store", "--realise", drv);
    String json = nix("nix", "store", "make-content-addressed", "--json", out);
    StorePath addressed =
        NIX.parse(json.substring(json.lastIndexOf("/nix/store"), json.lastIndexOf('"')));
    try (Store store = open();
        Store copy = Stores.open("memory://")) {
      Stores.copyClosure(store, copy, List.of(NIX.parse(drv), addressed));
      assertThat(Stores.pathInfo(copy, addressed).references()).contains(addressed);
      Derivation read = Stores.readDerivation(copy, NIX.parse(drv));
      assertThat(StoreObject.derivation(NIX, read).path()).isEqualTo(NIX.parse(drv));
      StorePath ours = Stores.add(store, text("ours", NIX.parse(out)));
      assertThat(nix("nix-store", "-q", "--referrers", out)).contains(NIX.print(ours));
    }
    nix("nix-store", "--verify", "--check-contents");
  }

  @Test
  void nixCollectsAllButWhatWeHold() throws Exception {
    try (Store store = open()) {
      RootStore roots = store.capability(RootStore.class).orElseThrow();
      StorePath dependency = Stores.add(store, text("dependency"));
      StorePath linked = Stores.add(store, text("linked", dependency));
      StorePath held = Stores.add(store, text("held"));
      StorePath garbage = Stores.add(store, text("garbage"));
      roots.addPermanentRoot(temp.resolve("result"), linked);
      BuildStore builds = store.capability(BuildStore.class).orElseThrow();
      try (RootStore.TemporaryRoots temporary = roots.openTemporaryRoots();
          BuildStore.Locks _ = builds.lock(List.of(path("building")));
          BuildStore.Scratch scratch = builds.openScratch()) {
        temporary.add(List.of(held));
        nix("nix-store", "--gc");
        assertThat(List.of(dependency, linked, held)).allMatch(store::isValid);
        assertThat(store.isValid(garbage)).isFalse();
        assertThat(scratch.folder()).isDirectory();
        assertThat(builds.tryLock(List.of(path("building")))).isEmpty();
      }
      nix("nix-store", "--gc");
      assertThat(store.isValid(held)).isFalse();
    }
  }

  @Test
  void aRunningCollectorIsToldOfNewRoots() throws Exception {
    // Nix's hook for tests: its collector, having read the roots, waits for this pipe to close.
    Path pipe = temp.resolve("pipe");
    assertThat(new ProcessBuilder("mkfifo", pipe.toString()).start().waitFor()).isZero();
    try (Store store = open();
        RootStore.TemporaryRoots roots =
            store.capability(RootStore.class).orElseThrow().openTemporaryRoots()) {
      StorePath late = Stores.add(store, text("late"));
      StorePath garbage = Stores.add(store, text("garbage"));
      ProcessBuilder builder = command("nix-store", "--gc");
      builder.environment().put("_NIX_TEST_GC_SYNC_2", pipe.toString());
      Process collector = builder.start();
      try (OutputStream _ = Files.newOutputStream(pipe)) {
        roots.add(List.of(late));
      }
      finish(collector);
      assertThat(store.isValid(late)).isTrue();
      assertThat(store.isValid(garbage)).isFalse();
    }
  }

  @Test
  void nixWaitsForOurLockAndTakesOurOutput() throws Exception {
    try (Store store = open()) {
      Derivation drv = derivation("echo theirs >$out");
      StorePath drvPath = Stores.add(store, StoreObject.derivation(NIX, drv));
      StorePath out = drv.outputs().get("out").path();
      BuildStore builds = store.capability(BuildStore.class).orElseThrow();
      Process build;
      try (BuildStore.Locks locks = builds.lock(List.of(out));
          BuildStore.Scratch scratch = builds.openScratch()) {
        build =
            command(
                    "nix-store",
                    "--option",
                    "build-poll-interval",
                    "1",
                    "--realise",
                    NIX.print(drvPath))
                .start();
        while (!Files.readString(temp.resolve("errors")).contains("waiting for lock")) {
          assertThat(build.waitFor(20, TimeUnit.MILLISECONDS)).isFalse();
        }
        locks.register(
            List.of(
                Fixtures.output(out, Files.writeString(scratch.folder().resolve("out"), "ours"))));
      }
      assertThat(finish(build)).isEqualTo(NIX.print(out));
      assertThat(store.realPath(out)).hasContent("ours");
    }
  }
}
