package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An engine keeps no text of a file that is old enough for its change time to be trusted. */
class ReleasedSourceTest {
  private static String outcome(Path file, Configuration.Builder configuration) {
    List<Event> events = new CopyOnWriteArrayList<>();
    String result =
        Nix.with(
            "dummy://",
            configuration.listener(events::add),
            evaluation -> {
              try {
                return evaluation.file(file).print(Value.Format.NIX_SUMMARY).toText();
              } catch (NixException e) {
                return e.report(false, false);
              }
            });
    return result + events;
  }

  @Test
  void anotherEngineTakesTheCodeFromDiskOnlyWhileAllThatItRestsOnIsTheSame(@TempDir Path folder)
      throws Exception {
    Path file =
        Files.writeString(
            folder.resolve("a.nix"),
            "{ a ? ./b, c ? ~/d }:\n[ a c __curPos.line x:y (1 |> toString) builtins.currentSystem or 0 ]");
    Path caller = Files.writeString(folder.resolve("default.nix"), "import ./a.nix { }");
    Thread.sleep(3100);
    Path cache = folder.resolve("cache");
    Supplier<Configuration.Builder> usual =
        () ->
            Nix.open()
                .environment(Map.of("XDG_CACHE_HOME", cache.toString(), "HOME", "/one"))
                .setting("experimental-features", "pipe-operators")
                .setting("lint-url-literals", "warn");
    String expected = outcome(caller, usual.get().setting("code-cache", "false"));
    assertThat(expected).contains("/one/d 2 \"x:y\"", "URL literals");
    assertThat(cache).doesNotExist();

    assertThat(outcome(caller, usual.get())).isEqualTo(expected);
    List<Path> entries;
    try (Stream<Path> files = Files.list(cache.resolve("graupel/code"))) {
      entries = files.toList();
    }
    Object written = Files.getAttribute(entries.getFirst(), "fileKey");
    assertThat(outcome(caller, usual.get())).isEqualTo(expected);
    assertThat(entries).hasSize(2);
    assertThat(Files.getAttribute(entries.getFirst(), "fileKey"))
        .as("the entry was used, not replaced")
        .isEqualTo(written);

    assertThat(outcome(caller, usual.get().setting("experimental-features", "")))
        .contains("'pipe-operators' is disabled");
    assertThat(
            outcome(
                caller,
                usual
                    .get()
                    .environment(Map.of("XDG_CACHE_HOME", cache.toString(), "HOME", "/two"))))
        .contains("/two/d");
    for (Path entry : entries) {
      byte[] bytes = Files.readAllBytes(entry);
      bytes[bytes.length - 9] ^= 1;
      Files.write(entry, bytes);
    }
    assertThat(outcome(caller, usual.get())).isEqualTo(expected);
    Files.writeString(file, "_: 7");
    assertThat(outcome(caller, usual.get())).isEqualTo("7[]");
  }

  @Test
  void errorsReadTheTextAgainAndPositionsSurviveAnEdit(@TempDir Path folder) throws Exception {
    Path file =
        Files.writeString(
            folder.resolve("a.nix"),
            "{\r\n  text = \"one\";\r  here = __curPos.line;\n  bad = assert 1 > 2; 0; # the remark\n}\n");
    Thread.sleep(3100);
    try (Store store = Stores.open("dummy://");
        Graupel nix = Graupel.open(store)) {
      NixException first =
          catchThrowableOfType(
              NixException.class, () -> nix.evaluation().file(file).get("bad").kind());
      assertThat(first.report(false, false)).contains("a.nix:4:9", "# the remark");
      Value loaded = nix.evaluation().file(file);

      Files.writeString(file, "{ text = \"two\"; }");
      System.gc();

      assertThat(loaded.get("text").asString()).isEqualTo("one");
      assertThat(loaded.get("here").asLong()).isEqualTo(3);
      NixException second =
          catchThrowableOfType(NixException.class, () -> loaded.get("bad").kind());
      assertThat(second.report(false, false))
          .contains("assertion '(__lessThan 2 1)' failed", "a.nix:4:9")
          .doesNotContain("two");
      assertThat(nix.evaluation().file(file).get("text").asString()).isEqualTo("two");
    }
  }
}
