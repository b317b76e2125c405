package org.graupel.fetchers.download;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.graupel.fetchers.Fetchers;
import org.graupel.store.Bytes;
import org.graupel.store.Fetcher;
import org.graupel.store.Input;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.spi.FetcherService;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.internal.util.PathCodec;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The cases of archives.txt, each also beside the real Nix where there is one. */
class ArchivesTest {
  @TempDir Path folder;

  static List<String> cases() throws IOException {
    return resource("archives.txt").lines().filter(line -> line.matches("[^#].*")).toList();
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("cases")
  void anArchiveUnpacksAsWithNix(String line) throws Exception {
    Path archive = folder.resolve(line.substring(line.startsWith("~") ? 1 : 0, line.indexOf(':')));
    int arrow = line.lastIndexOf(" ->");
    String commands = line.substring(line.indexOf(':') + 1, arrow);
    String expected = line.substring(arrow + 3).strip();
    assertThat(shell(resource("archives.sh") + "{ " + commands + "; } >" + archive)).isEmpty();
    String url = "file://" + archive;

    String outcome;
    try (Store store = Stores.open("memory://");
        Fetchers fetchers =
            new Fetchers(
                store,
                new NixSettings(Map.of("max-unpacked-size", "9000000")),
                Map.of(),
                List.of(),
                _ -> {})) {
      Input input = Input.of("tarball").with("url", url);
      if (expected.startsWith("!")) {
        assertThatThrownBy(() -> fetchers.fetch(input, new Unconfined()))
            .isInstanceOf(StoreException.class)
            .hasMessageContaining(url)
            .hasMessageContaining(expected.substring(2));
        outcome = "error:";
      } else {
        Fetcher.Fetched fetched = fetchers.fetch(input, new Unconfined());
        Input locked = fetched.locked();
        outcome = locked.required("narHash") + " " + locked.number("lastModified").orElse(0L) + ".";
        assertThat(describe(store.realPath(fetched.path()), ""))
            .as(line)
            .isEqualTo(expected.equals("tree") ? describe(folder.resolve("top"), "") : expected);
      }
    }
    if (System.getenv("GRAUPEL_REFERENCE_NIX") != null && !line.startsWith("~")) {
      assertThat(withNix(url)).as(line).contains(outcome);
    }
  }

  private String withNix(String url) throws Exception {
    return shell(
        """
        HOME=$PWD XDG_CACHE_HOME=$PWD NIX_CONFIG=substituters\\ = "$GRAUPEL_REFERENCE_NIX/nix" eval \
          --store "$PWD/store" --extra-experimental-features 'nix-command flakes' --impure --raw --expr \
          'let t = fetchTree { type = "tarball"; url = "%s"; };
           in "${t.narHash} ${toString t.lastModified or 0}."'
        chmod -R u+w .
        """
            .formatted(url));
  }

  /**
   * One word for each entry: {@code folder/}, {@code file=text}, {@code program*=text} or a link.
   */
  private static String describe(Path tree, String prefix) throws IOException {
    List<String> words = new ArrayList<>();
    for (Map.Entry<Bytes, Path> child : PathCodec.list(tree).entrySet()) {
      String name = prefix + escape(child.getKey().unsafeArray());
      Path path = child.getValue();
      if (Files.isSymbolicLink(path)) {
        words.add(name + ">" + escape(PathCodec.readLink(path).unsafeArray()));
      } else if (Files.isDirectory(path)) {
        words.add((name + "/ " + describe(path, name + "/")).strip());
      } else {
        String sign = FileTrees.isExecutable(FileTrees.stat(path)) ? "*=" : "=";
        words.add(name + sign + escape(Files.readAllBytes(path)));
      }
    }
    return String.join(" ", words);
  }

  private static String escape(byte[] bytes) {
    return new String(bytes, ISO_8859_1)
        .chars()
        .mapToObj(c -> c > 0 && c < 0x80 ? Character.toString(c) : "\\x%x".formatted(c))
        .collect(Collectors.joining())
        .replace("\n", "\\n");
  }

  private String shell(String script) throws Exception {
    Process process =
        new ProcessBuilder("bash", "-c", script)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = ArchivesTest.class.getResourceAsStream("/" + name)) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  private static final class Unconfined implements FetcherService.Scope {
    @Override
    public void checkAllowed(String location) {}

    @Override
    public void protect(StorePath path) {}

    @Override
    public boolean substitute(StorePath path) {
      return false;
    }
  }
}
