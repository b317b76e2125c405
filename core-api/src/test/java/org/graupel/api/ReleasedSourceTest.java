package org.graupel.api;

import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.Test;
import java.nio.file.Files;
import java.nio.file.Path;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.assertThat;

/** An engine keeps no text of a file that is old enough for its change time to be trusted. */
class ReleasedSourceTest {
  @Test
  void errorsReadTheTextAgainAndPositionsSurviveAnEdit(@TempDir Path folder) throws Exception {
    Path file = Files.writeString(folder.resolve("a.nix"), "{\r\n  text = \"one\";\r  here = __curPos.line;\n  bad = assert 1 > 2; 0; # the remark\n}\n");
    Thread.sleep(3100);
    try (Store store = Stores.open("dummy://"); Graupel nix = Graupel.open(store)) {
      NixException first = catchThrowableOfType(NixException.class, () -> nix.evaluation().file(file).get("bad").kind());
      assertThat(first.report(false, false)).contains("a.nix:4:9", "# the remark");
      Value loaded = nix.evaluation().file(file);

      Files.writeString(file, "{ text = \"two\"; }");
      System.gc();

      assertThat(loaded.get("text").asString()).isEqualTo("one");
      assertThat(loaded.get("here").asLong()).isEqualTo(3);
      NixException second = catchThrowableOfType(NixException.class, () -> loaded.get("bad").kind());
      assertThat(second.report(false, false)).contains("assertion '(__lessThan 2 1)' failed", "a.nix:4:9").doesNotContain("two");
      assertThat(nix.evaluation().file(file).get("text").asString()).isEqualTo("two");
    }
  }
}
