package org.graupel.store.overlay.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.graupel.store.overlay.internal.Fixtures.NIX;
import static org.graupel.store.overlay.internal.Fixtures.as;
import static org.graupel.store.overlay.internal.Fixtures.build;
import static org.graupel.store.overlay.internal.Fixtures.derivation;
import static org.graupel.store.overlay.internal.Fixtures.snapshot;
import static org.graupel.store.overlay.internal.Fixtures.text;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.graupel.store.GarbageStore;
import org.graupel.store.MaintenanceStore;
import org.graupel.store.PathInfo;
import org.graupel.store.QueryStore;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.StoreUri;
import org.graupel.store.Stores;
import org.graupel.store.testkit.StoreContract;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A {@code local-overlay} store on a real mount. {@link LocalOverlayTest} runs this. */
class OnAMount {
  private static final String BIN = System.getenv("GRAUPEL_REFERENCE_NIX");
  private static final String CONFIG =
      """
      experimental-features = nix-command flakes local-overlay-store read-only-local-store
      substituters =
      flake-registry =
      build-users-group =
      require-drop-supplementary-groups = false
      sandbox-paths = /bin /usr /lib? /lib64?
      """;

  @Nested
  class Contract extends StoreContract {
    private Mounted mounted;

    @Override
    protected Store openStore(Path folder) throws Exception {
      mounted = new Mounted(folder);
      try (Store lower = Stores.open(mounted.lower().toString())) {
        assertThat(as(lower, QueryStore.class).validPaths()).isEmpty();
      }
      mounted.mount();
      return mounted.open();
    }

    @AfterEach
    void unmount() throws Exception {
      store().close();
      mounted.unmount();
    }
  }

  @Nested
  @Timeout(120)
  class Layered {
    @TempDir Path folder;
    private Mounted mounted;
    private StorePath base;
    private StorePath library;

    @BeforeEach
    void mount() throws Exception {
      mounted = new Mounted(folder);
      fillAndMount();
    }

    private void fillAndMount() throws Exception {
      try (Store lower = Stores.open(mounted.lower().toString())) {
        base = Stores.add(lower, text("base"));
        library = Stores.add(lower, text("library", base));
      }
      mounted.mount();
    }

    @AfterEach
    void unmount() throws Exception {
      mounted.unmount();
    }

    private String nix(String store, String tool, String... arguments) throws Exception {
      assumeTrue(BIN != null, "GRAUPEL_REFERENCE_NIX is not set");
      List<String> words = new ArrayList<>(List.of(BIN + "/" + tool, "--store", store));
      words.addAll(List.of(arguments));
      ProcessBuilder command = new ProcessBuilder(words);
      command.environment().putAll(Map.of("NIX_CONFIG", CONFIG, "HOME", folder.toString()));
      return Fixtures.run(command);
    }

    private String nixStore(String... arguments) throws Exception {
      return nix(mounted.uri().toString(), "nix-store", arguments);
    }

    private StorePath nixBuilds(StorePath input) throws Exception {
      String expression =
          """
          derivation { name = "theirs"; system = builtins.currentSystem; builder = "/bin/sh";
            args = [ "-ec" "test -e $0; /bin/mkdir $out; echo $0 >$out/f" (builtins.storePath %s) ]; }
          """
              .formatted(NIX.print(input));
      return NIX.parse(
          nix(mounted.uri().toString(), "nix-build", "--no-out-link", "--expr", expression));
    }

    private void assertLowerPathsShow() {
      assertThat(mounted.merged().resolve(base.toString())).hasContent("text of base");
      assertThat(mounted.merged().resolve(library.toString())).hasContent("text of library");
      assertThat(mounted.upper().resolve(base.toString())).doesNotExist();
    }

    @Test
    void nixVerifiesQueriesExtendsAndCollectsWhatWeBuilt() throws Exception {
      Map<Path, Object> before = snapshot(mounted.lower());
      StorePath ours;
      StorePath unused;
      try (Store store = mounted.open()) {
        ours =
            build(store, derivation(store, "ours", "mkdir $out; cat $1; echo $1 >$out/f", library));
        unused = Stores.add(store, text("unused", base));
        as(store, RootStore.class).addPermanentRoot(folder.resolve("result"), ours);
      }
      assertThat(snapshot(mounted.lower())).isEqualTo(before);
      assertThat(mounted.upper().resolve(ours + "/f")).hasContent(NIX.print(library));

      nixStore("--verify", "--check-contents");
      assertThat(nixStore("--query", "--requisites", NIX.print(ours)).lines())
          .containsExactly(NIX.print(base), NIX.print(library), NIX.print(ours));
      assertThat(nixStore("--read-log", NIX.print(ours))).isEqualTo("text of library");
      StorePath theirs = nixBuilds(ours);
      nixStore("--gc");

      try (Store store = mounted.open()) {
        assertThat(List.of(base, ours, unused, theirs))
            .filteredOn(store::isValid)
            .containsOnly(base, ours);
        assertThat(as(store, MaintenanceStore.class).verify(true)).isEmpty();
      }
      assertLowerPathsShow();
    }

    @Test
    void weVerifyQueryExtendAndCollectWhatNixBuilt() throws Exception {
      StorePath theirs = nixBuilds(library);
      Map<Path, Object> before = snapshot(mounted.lower());
      try (Store store = mounted.open()) {
        assertThat(as(store, MaintenanceStore.class).verify(true)).isEmpty();
        assertThat(Stores.closure(store, List.of(theirs)))
            .extracting(PathInfo::path)
            .containsExactly(base, library, theirs);
        assertThat(as(store, QueryStore.class).referrers(library)).contains(theirs);
        StorePath ours = build(store, derivation(store, "ours", "cat $1/f >$out", theirs));
        assertThat(Stores.pathInfo(store, ours).references()).containsOnly(library);

        assertThat(as(store, GarbageStore.class).collect().deleted())
            .contains(NIX.print(theirs), NIX.print(ours))
            .doesNotContain(NIX.print(base), NIX.print(library));
        as(store, MaintenanceStore.class).optimise();
      }
      assertThat(snapshot(mounted.lower())).isEqualTo(before);
      assertLowerPathsShow();
      assertThat(mounted.remounts()).doesNotExist();
      nixStore("--verify", "--check-contents");
      assertThat(nixBuilds(library)).isEqualTo(theirs);
    }

    @Test
    void theMetadataOfALowerClosureIsCopiedUp() {
      StorePath top;
      try (Store store = mounted.open()) {
        top = Stores.add(store, text("top", library));
      }
      try (Store upperOnly = Stores.open(folder + "/merged?read-only=true")) {
        assertThat(Stores.closure(upperOnly, List.of(top))).hasSize(3);
      }
    }

    @Test
    void aCopyOfALowerPathGoesWithoutAWhiteoutAndTheHookRemounts() throws Exception {
      for (String way : List.of("collect", "optimise")) {
        try (Store store = mounted.open();
            Store lower = Stores.open(mounted.lower().toString())) {
          StorePath both = Stores.add(store, text(way));
          Stores.add(lower, text(way));
          Files.deleteIfExists(mounted.remounts());
          if (way.equals("collect")) {
            as(store, GarbageStore.class).collect();
          } else {
            as(store, MaintenanceStore.class).optimise();
          }
          assertThat(mounted.upper().resolve(both.toString())).doesNotExist();
          assertThat(mounted.remounts()).hasContent(mounted.merged().toString());
          assertThat(store.isValid(both)).isTrue();
          assertThat(store.realPath(both)).hasContent("text of " + way);
        }
      }
    }

    @Test
    void stateAndRealStandInForRootAndTheCheckCanBeTurnedOff() {
      String uri =
          "local-overlay://?lower-store=%s&real=%s&state=%s/state&upper-layer="
              .formatted(mounted.lower(), mounted.merged(), folder);
      try (Store store = Stores.open(uri + mounted.upper())) {
        assertThat(mounted.upper().resolve(Stores.add(store, text("a", base)).toString())).exists();
        assertThat(folder.resolve("state/db/db.sqlite")).exists();
      }
      assertThatThrownBy(() -> Stores.open(uri + folder + "/other"))
          .hasMessageContaining("its upperdir is '" + mounted.upper() + "'");
      try (Store store = Stores.open(uri + folder + "/other&check-mount=false")) {
        assertThat(store.isValid(base)).isTrue();
      }
    }

    @Test
    void theFoldersMayHaveAnyName() throws Exception {
      mounted.unmount();
      mounted = new Mounted(folder.resolve("a b,c:d'e\\f$g&h"));
      fillAndMount();
      try (Store store = mounted.open()) {
        assertThat(store.realPath(base)).hasContent("text of base");
      }
    }

    @Test
    void anOverlayMayBeTheLowerStoreOfAnother() throws Exception {
      StorePath middle;
      try (Store store = mounted.open()) {
        middle = Stores.add(store, text("middle", base));
      }
      try (Store store =
          Stores.open(new StoreUri("overlay", "", Map.of("lower", mounted.uri().toString())))) {
        StorePath top = Stores.add(store, text("top", middle, library));
        assertThat(Stores.closure(store, List.of(top))).hasSize(4);
      }
    }
  }
}
