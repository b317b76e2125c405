package org.graupel.fetchers.git;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.graupel.store.Fetcher;
import org.graupel.store.Input;
import org.graupel.store.StoreException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The cases of repositories.txt, each also beside the real Nix where there is one. */
class RepositoriesTest {
  private GitFixture user;

  @BeforeEach
  void open(@TempDir Path folder) throws IOException {
    user = new GitFixture(folder);
  }

  @AfterEach
  void close() {
    user.close();
  }

  static List<String> cases() throws IOException {
    return GitFixture.resource("repositories.txt")
        .lines()
        .filter(line -> line.matches("[^#].*"))
        .toList();
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("cases")
  void aRepositoryIsLockedAsNixLocksIt(String line) throws Exception {
    String[] sides = line.split(" -> ", 2);
    String[] given = sides[0].split(" => ", 2);
    user.makeRepository(given[0]);
    Input input = input(given.length == 1 ? List.of() : List.of(given[1].split(" ", -1)));

    Map<String, Object> locked = new TreeMap<>();
    if (sides[1].startsWith("!")) {
      assertThatThrownBy(() -> user.fetch(input), line)
          .isInstanceOf(StoreException.class)
          .hasMessageContaining(sides[1].substring(2));
    } else {
      Fetcher.Fetched fetched = user.fetch(input);
      List<String> expected = List.of(sides[1].split(" ", -1));
      assertThat(fetched.locked().text("rev").isPresent() ? "clean" : "dirty")
          .as(line)
          .isEqualTo(expected.getFirst());
      for (String path : expected.subList(1, expected.size())) {
        Path file = user.store.realPath(fetched.path()).resolve(path.substring(1));
        assertThat(Files.exists(file, NOFOLLOW_LINKS))
            .as("%s: %s", line, path)
            .isEqualTo(path.startsWith("+"));
      }
      locked.putAll(fetched.locked().attributes());
    }
    String reference = System.getenv("GRAUPEL_REFERENCE_NIX");
    if (reference != null) {
      assertThat(show(locked, "%s:%s", ",")).as(line).isEqualTo(lockWithNix(reference, input));
    }
  }

  private Input input(List<String> words) throws Exception {
    Input input = Input.of("git").with("url", "file://" + user.home + "/repo");
    for (String word : words) {
      String value = word.substring(word.indexOf('=') + 1);
      input =
          switch (word.replaceFirst("=.*", "")) {
            case "remote" -> input.with("url", "ssh://localhost" + user.home + "/repo");
            case "folder" -> input.with("url", "file://" + user.home + "/" + value);
            case "rev" -> input.with("rev", user.shell("git -C repo rev-parse " + value));
            case "ref" -> input.with("ref", value);
            default -> input.with(word, true);
          };
    }
    return input;
  }

  /** The input's entry in a lock file, or nothing if Nix refuses it. */
  private String lockWithNix(String reference, Input input) throws Exception {
    Files.writeString(
        Files.createDirectory(user.home.resolve("flake")).resolve("flake.nix"),
        "{ inputs.a = { flake = false; %s }; outputs = _: { }; }"
            .formatted(show(input.attributes(), "%s = %s;", " ")));
    user.environment.put("NIX", reference + "/nix");
    user.environment.put(
        "NIX_CONFIG",
        "substituters =\nflake-registry =\nexperimental-features = nix-command flakes");
    return user.shell(
        """
        "$NIX" flake lock --store "$PWD/store" --allow-dirty-locks "path:$PWD/flake"
        chmod -R u+w store
        jq -j '.nodes.a.locked | to_entries | map("\\(.key):\\(.value | tojson)") | join(",")' flake/flake.lock
        true
        """);
  }

  private static String show(Map<String, Object> attributes, String format, String separator) {
    return attributes.entrySet().stream()
        .map(
            each ->
                format.formatted(
                    each.getKey(),
                    each.getValue() instanceof String text ? '"' + text + '"' : each.getValue()))
        .collect(Collectors.joining(separator));
  }
}
