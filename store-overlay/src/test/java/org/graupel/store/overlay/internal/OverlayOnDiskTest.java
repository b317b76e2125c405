package org.graupel.store.overlay.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.graupel.store.overlay.internal.Fixtures.NIX;
import static org.graupel.store.overlay.internal.Fixtures.SETTINGS;
import static org.graupel.store.overlay.internal.Fixtures.as;
import static org.graupel.store.overlay.internal.Fixtures.build;
import static org.graupel.store.overlay.internal.Fixtures.derivation;
import static org.graupel.store.overlay.internal.Fixtures.snapshot;
import static org.graupel.store.overlay.internal.Fixtures.text;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.graupel.runtime.shell.StoreProcessLauncher;
import org.graupel.store.Nar;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Builds and programs over a shared store on disk. */
@EnabledOnOs(OS.LINUX)
@Timeout(120)
class OverlayOnDiskTest {
  @TempDir Path folder;
  private Path below;
  private StorePath base;

  @BeforeEach
  void fillLowerStore() {
    below = folder.resolve("lower");
    try (Store lower = Stores.open(below.toString())) {
      base = Stores.add(lower, text("base"));
    }
  }

  private Store open(String upper) {
    return Stores.open(
        "overlay://?lower=" + below + "&upper=" + (upper.equals("disk") ? folder + "/up" : upper));
  }

  private static String run(Store store, StorePath path, String script) throws Exception {
    List<String> words = List.of("/bin/sh", "-ec", script, "sh", NIX.print(path));
    try (StoreProcessLauncher command =
        StoreProcessLauncher.of(store, SETTINGS, List.of(path), words)) {
      return Fixtures.run(command.processBuilder());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory", "disk"})
  void buildsAndProgramsSeeBothLayersAndWriteNothingBelow(String upper) throws Exception {
    Map<Path, Object> before = snapshot(below);
    try (Store store = open(upper)) {
      StorePath own = Stores.add(store, text("own"));
      StorePath first = build(store, derivation(store, "first", "echo $@ >$out", base, own));
      StorePath second =
          build(store, derivation(store, "second", "cat $(cat $1) >$out; echo $1 >>$out", first));

      assertThat(Stores.pathInfo(store, first).references()).containsOnly(base, own);
      assertThat(store.realPath(second)).hasContent("text of basetext of own" + NIX.print(first));
      assertThat(run(store, first, "cat $(cat $1); touch /nix/store/x || echo ' read-only'"))
          .isEqualTo("text of basetext of own read-only");
    }
    assertThat(snapshot(below)).isEqualTo(before);
  }

  @Test
  void aProgramSeesMorePathsThanOneBubblewrapCanMount() throws Exception {
    // Links take as many arguments as mounts do, and far less time.
    Path link = Files.createSymbolicLink(folder.resolve("link"), Path.of(NIX.print(base)));
    List<StoreObject> many =
        IntStream.range(0, 3100)
            .mapToObj(i -> StoreObject.source(NIX, "n" + i, link, Nar.Filter.ALL, Set.of()))
            .toList();
    try (Store store = open("memory")) {
      store.add(many);
      List<StorePath> all = new ArrayList<>(List.of(base));
      many.forEach(object -> all.add(object.path()));
      StorePath top = Stores.add(store, text("top", all.toArray(StorePath[]::new)));
      assertThat(run(store, top, "cat /nix/store/* | grep -o 'text of' | wc -l")).isEqualTo("3102");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory", "disk"})
  void whatTheLowerStoreGainsMeanwhileIsUsedAndNotBuiltAgain(String upper) throws Exception {
    String script = "cat /proc/sys/kernel/random/uuid >$out";
    try (Store store = open(upper)) {
      StorePath derivation = derivation(store, "random", script, base);
      StorePath built;
      try (Store lower = Stores.open(below.toString())) {
        built = build(lower, derivation(lower, "random", script, base));
      }
      assertThat(build(store, derivation)).isEqualTo(built);
      assertThat(store.realPath(built)).startsWith(below);
      assertThat(store.realPath(build(store, derivation(store, "copy", "cp $1 $out", built))))
          .hasSameTextualContentAs(store.realPath(built));
    }
  }

  @Test
  void referencesIntoTheLowerStoreOutliveTheOverlay() {
    StoreObject top = text("top", base);
    try (Store store = open("disk")) {
      Stores.add(store, top);
    }
    try (Store store = open("disk")) {
      assertThat(Stores.pathInfo(store, top.path()).withRegistrationTime(null))
          .isEqualTo(top.info());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory", "disk"})
  void aLinkToALowerPathCanBeFollowedAndIsNotRegisteredThere(String upper) throws IOException {
    Map<Path, Object> before = snapshot(below);
    try (Store store = open(upper)) {
      RootStore roots = as(store, RootStore.class);
      roots.addPermanentRoot(folder.resolve("result"), base);
      roots.addPermanentRoot(folder.resolve("result"), base);
      assertThat(folder.resolve("result")).hasContent("text of base");
      Path notes = Files.writeString(folder.resolve("notes"), "mine");
      assertThatThrownBy(() -> roots.addPermanentRoot(notes, base))
          .hasMessageContaining("already exists");
      assertThatThrownBy(() -> roots.addPermanentRoot(below.resolve("nix/store/link"), base))
          .hasMessageContaining("forbidden");
    }
    assertThat(snapshot(below)).isEqualTo(before);
  }
}
