package org.graupel.store.local;

import static org.assertj.core.api.Assertions.assertThat;
import static org.graupel.store.local.Fixtures.NIX;
import static org.graupel.store.local.Fixtures.text;

import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.graupel.store.Derivation;
import org.graupel.store.GarbageStore;
import org.graupel.store.GarbageStore.Options;
import org.graupel.store.MaintenanceStore;
import org.graupel.store.Nar;
import org.graupel.store.QueryStore;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.local.fs.OwnedStoreEntries;
import org.junit.jupiter.api.Test;

/** Each program collects, verifies and optimises what the other has made or is making. */
class RealNixUpkeepTest extends RealNixFixture {
  private static final String TWO_BUILDS =
      """
      let make = name: text: derivation { inherit name; system = builtins.currentSystem;
            builder = "/bin/sh"; args = [ "-c" text ]; };
          tool = make "tool" "echo tool >$out";
          library = make "library" "echo library >$out";
      in make "program" "test -e ${tool}; echo $out ${library} >$out"
      """;

  private static GarbageStore garbage(Store store) {
    return store.capability(GarbageStore.class).orElseThrow();
  }

  private static List<String> printed(Collection<StorePath> paths) {
    return paths.stream().map(NIX::print).toList();
  }

  private List<String> lines(String... args) throws Exception {
    return nix("nix-store", args).lines().sorted().toList();
  }

  private Path pipe() throws Exception {
    Path pipe = temp.resolve("pipe");
    assertThat(new ProcessBuilder("mkfifo", pipe.toString()).start().waitFor()).isZero();
    return pipe;
  }

  @Test
  void weQueryVerifyAndCollectWhatNixBuiltAsNixWould() throws Exception {
    String out = nix("nix-build", "-E", TWO_BUILDS, "-o", temp + "/result");
    try (Store store = open()) {
      QueryStore queries = store.capability(QueryStore.class).orElseThrow();
      assertThat(store.capability(MaintenanceStore.class).orElseThrow().verify(true)).isEmpty();
      assertThat(printed(queries.validPaths()))
          .isEqualTo(nix("nix", "path-info", "--all").lines().sorted().toList());
      assertThat(printed(queries.referrers(NIX.parse(out))))
          .isEqualTo(lines("-q", "--referrers", out));
      assertThat(printed(queries.validDerivers(NIX.parse(out))))
          .isEqualTo(lines("-q", "--valid-derivers", out));
      assertThat(garbage(store).roots().stream().map(r -> r.link() + " -> " + NIX.print(r.path())))
          .containsExactly(temp + "/result -> " + out);
      for (String keep : List.of("", "outputs", "derivations", "outputs derivations")) {
        Options options =
            new Options(keep.contains("outputs"), keep.contains("derivations"), Long.MAX_VALUE);
        assertThat(printed(garbage(store).liveness(options).dead()))
            .as("keeping " + keep)
            .isEqualTo(
                lines(
                    "--gc",
                    "--print-dead",
                    options.keepOutputs() ? "--keep-outputs" : "--no-keep-outputs",
                    options.keepDerivations() ? "--keep-derivations" : "--no-keep-derivations"));
      }
      assertThat(garbage(store).collect().deleted()).singleElement().asString().endsWith("-tool");
      nix("nix-store", "--verify", "--check-contents");

      Files.delete(temp.resolve("result"));
      garbage(store).collect();
      assertThat(nix("nix", "path-info", "--all")).isEmpty();
      assertThat(root.resolve("nix/var/nix/gcroots/auto")).isEmptyDirectory();
    }
  }

  @Test
  void aProfileOfNixIsARoot() throws Exception {
    try (Store store = open()) {
      StorePath kept = Stores.add(store, Fixtures.source(Fixtures.tree(temp.resolve("tree"))));
      Path profile = root.resolve("nix/var/nix/profiles/own");
      nix("nix-env", "--profile", profile.toString(), "--set", NIX.print(kept));
      assertThat(garbage(store).roots()).contains(new GarbageStore.Root(profile + "-1-link", kept));
    }
  }

  @Test
  void nixHeedsOurLinksForAsLongAsTheyStay() throws Exception {
    try (Store store = open()) {
      RootStore roots = store.capability(RootStore.class).orElseThrow();
      StorePath tree = Stores.add(store, Fixtures.source(Fixtures.tree(temp.resolve("tree"))));
      StorePath file = Stores.add(store, text("file"));
      roots.addPermanentRoot(temp.resolve("result"), tree);
      roots.addPermanentRoot(temp.resolve("result-2"), file);
      assertThat(garbage(store).collect().deleted()).isEmpty();
      assertThat(lines("--gc", "--print-dead")).isEmpty();

      Files.delete(temp.resolve("result"));
      nix("nix-store", "--gc");
      assertThat(store.isValid(tree)).isFalse();
      assertThat(temp.resolve("result-2")).hasContent("text of file");

      Files.delete(temp.resolve("result-2"));
      assertThat(garbage(store).collect().deleted()).containsExactly(NIX.print(file));
      assertThat(root.resolve("nix/var/nix/gcroots/relocated")).isEmptyDirectory();
      assertThat(root.resolve("nix/var/nix/relocated")).isEmptyDirectory();
    }
  }

  @Test
  void weCollectBesideARunningBuildOfNix() throws Exception {
    Path pipe = pipe();
    try (Store store = open()) {
      StorePath input = Stores.add(store, text("input"));
      Derivation drv = derivation("read _ </pipe; /bin/cat " + NIX.print(input) + " >$out", input);
      StorePath drvPath = Stores.add(store, StoreObject.derivation(NIX, drv));
      StorePath unused = Stores.add(store, text("unused"));
      assertThat(new ProcessBuilder("chmod", "666", pipe.toString()).start().waitFor()).isZero();
      Process build =
          command("nix-store", "--extra-sandbox-paths", "/pipe=" + pipe, "-r", NIX.print(drvPath))
              .start();
      try (OutputStream go = Files.newOutputStream(pipe)) {
        assertThat(garbage(store).collect().deleted()).containsExactly(NIX.print(unused));
        go.write('\n');
      }
      assertThat(store.realPath(NIX.parse(finish(build)))).hasContent("text of input");
    }
  }

  @Test
  void nixTellsOurRunningCollectorOfItsRoots() throws Exception {
    // So long that the socket's name does not fit in an address.
    root = temp.resolve("long-".repeat(20));
    Path file = Files.writeString(temp.resolve("late"), "late");
    String late = nix("nix-store", "--add", file.toString());
    try (Store store = open()) {
      StorePath ours = Stores.add(store, text("ours"));
      StorePath unused = Stores.add(store, text("unused"));
      Files.writeString(root.resolve("nix/store/debris"), "deleted first");
      try (RootStore.TemporaryRoots roots =
          store.capability(RootStore.class).orElseThrow().openTemporaryRoots()) {
        List<String> added = new ArrayList<>();
        GarbageStore.Result result =
            garbage(store)
                .collect(
                    Options.DEFAULT,
                    name -> {
                      if (name.endsWith("debris")) {
                        added.add(addWithNix(file));
                        roots.add(List.of(ours));
                      }
                    });
        assertThat(added).containsExactly(late);
        assertThat(result.deleted()).containsExactly("/nix/store/debris", NIX.print(unused));
      }
    }
    assertThat(Thread.getAllStackTraces().keySet())
        .noneMatch(thread -> thread.getName().startsWith("graupel-gc"));
  }

  private String addWithNix(Path file) {
    try {
      Process process = command("nix-store", "--add", file.toString()).start();
      assertThat(process.waitFor(60, TimeUnit.SECONDS)).isTrue();
      return finish(process);
    } catch (Exception e) {
      throw new AssertionError(e);
    }
  }

  @Test
  void eachOptimiserCarriesOnFromTheOther() throws Exception {
    try (Store store = open()) {
      MaintenanceStore maintenance = store.capability(MaintenanceStore.class).orElseThrow();
      Path files = Fixtures.tree(temp.resolve("tree"));
      List<Path> copies = new ArrayList<>();
      for (String name : List.of("a", "b", "c", "d")) {
        StorePath path =
            Stores.add(store, StoreObject.source(NIX, name, files, Nar.Filter.ALL, Set.of()));
        copies.add(store.realPath(path).resolve("bin/tool"));
        if (name.equals("c")) {
          nix("nix-store", "--optimise");
        }
        // The tree has three files and two links.
        assertThat(maintenance.optimise().filesLinked()).isEqualTo("ac".contains(name) ? 0 : 5);
      }
      assertThat(OwnedStoreEntries.linkCount(copies.getFirst())).isEqualTo(copies.size() + 1);
      assertThat(FileTrees.children(root.resolve("nix/store/.links"))).hasSize(5);
      nix("nix-store", "--verify", "--check-contents");
      garbage(store).collect();
      assertThat(root.resolve("nix/store/.links")).isEmptyDirectory();
    }
  }
}
