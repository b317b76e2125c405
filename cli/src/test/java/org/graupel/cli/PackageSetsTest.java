package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class PackageSetsTest {
  private static final String SET =
      """
      let make = name: more: derivation ({ inherit name; system = "any"; builder = "/bin/sh"; } // more);
      in rec {
        apple = make "apple-1.2" { outputs = [ "out" "doc" ]; } // { meta.description = "A round\\nfruit"; };
        broken = throw "rotten";
        crate.pear = make "pear" { };
        juice = { from ? apple }: make "juice" { inherit from; };
        tree = { recurseForDerivations = true; "a.b" = make "branch-3" { inherit apple; }; };
      }
      """;

  private Session session;

  @BeforeEach
  void open(@TempDir Path folder) throws Exception {
    session = new Session(folder);
    Path flake = Files.createDirectory(session.folder.resolve("set"));
    Files.writeString(flake.resolve("default.nix"), SET);
    Files.writeString(
        flake.resolve("flake.nix"),
        """
        { outputs = _: let each = value: { x86_64-linux = value; aarch64-linux = value; }; in {
          legacyPackages = each (import ./.);
          packages = each { first = (import ./.).apple; };
        }; }
        """);
  }

  private List<JsonNode> jobs(String arguments) throws Exception {
    List<JsonNode> lines = new ArrayList<>();
    for (String line : session.run(arguments).success().lines().toList()) {
      lines.add(new ObjectMapper().readTree(line));
    }
    return lines;
  }

  @Test
  void eachJobIsALineWithNixsPathsOrItsError() throws Exception {
    List<JsonNode> jobs = jobs("nix-eval-jobs --workers 3 --gc-roots-dir roots set");

    assertThat(jobs)
        .map(job -> job.get("attr").asText())
        .containsExactly("apple", "broken", "juice", "tree.\"a.b\"");
    assertThat(jobs.get(1).get("error").asText()).contains("rotten");
    assertThat(jobs.getFirst().fieldNames())
        .toIterable()
        .containsExactly("attr", "attrPath", "drvPath", "name", "outputs", "system");
    assertThat(jobs.getFirst().get("outputs").fieldNames())
        .toIterable()
        .containsExactly("doc", "out");
    assertThat(jobs.getLast().get("attrPath")).hasToString("[\"tree\",\"a.b\"]");
    String juice = jobs.get(2).get("drvPath").asText();
    assertThat(session.run("nix-store --gc --print-live").success()).contains(juice);
    assertThat(session.runReference("nix-instantiate set -A juice").success())
        .isEqualTo(juice + "\n");
  }

  @Test
  void flagsAddFieldsAndChooseTheSet() throws Exception {
    List<JsonNode> jobs =
        jobs(
            "eval-jobs --force-recurse --meta --show-input-drvs --check-cache-status --max-memory-size 1 --apply 'p: [ p.name null ]' --select 's: { inherit (s) apple crate tree; }' -E 'import ./set'");

    assertThat(jobs)
        .map(job -> job.get("name").asText())
        .containsExactly("apple-1.2", "pear", "branch-3");
    assertThat(jobs.getFirst().get("meta").get("description").asText()).isEqualTo("A round\nfruit");
    assertThat(jobs.getFirst().get("extraValue")).hasToString("[\"apple-1.2\",null]");
    assertThat(jobs.getLast().get("inputDrvs").get(jobs.getFirst().get("drvPath").asText()))
        .hasToString("[\"out\"]");
    assertThat(jobs.getLast().get("cacheStatus").asText()).isEqualTo("notBuilt");
    assertThat(jobs("eval-jobs --no-instantiate --flake ./set#packages.x86_64-linux"))
        .map(job -> job.get("attr").asText())
        .containsExactly("first");
  }

  private Map<String, JsonNode> aggregates(String more) throws Exception {
    Files.writeString(
        session.folder.resolve("release.nix"),
        """
        let
          set = import ./set;
          aggregate = constituents: derivation {
            name = "all"; system = "any"; builder = "/bin/sh"; _hydraAggregate = true; inherit constituents;
          };
          globbing = patterns: aggregate patterns // { _hydraGlobConstituents = true; };
        in { inherit (set) apple broken tree; MORE }
        """
            .replace("MORE", more));
    Map<String, JsonNode> byName = new LinkedHashMap<>();
    jobs("eval-jobs --store ./jobs --constituents --gc-roots-dir roots release.nix")
        .forEach(job -> byName.put(job.get("attr").asText(), job));
    return byName;
  }

  @Test
  void anAggregateNeedsTheJobsThatItNames() throws Exception {
    Map<String, JsonNode> jobs =
        aggregates(
            """
        direct = aggregate [ set.apple ];
        a = aggregate [ "b" set.crate.pear ];
        b = globbing [ "t[q-s]ee.*" "appl?" ];
        """);

    assertThat(jobs.keySet()).endsWith("b", "a");
    assertThat(jobs.get("apple").get("constituents")).isEmpty();
    assertThat(jobs.get("direct").get("constituents"))
        .containsExactly(jobs.get("apple").get("drvPath"));
    assertThat(jobs.get("b").get("constituents"))
        .containsExactly(jobs.get("apple").get("drvPath"), jobs.get("tree.\"a.b\"").get("drvPath"));
    JsonNode top = jobs.get("a");
    assertThat(top.get("constituents")).hasSize(2).endsWith(jobs.get("b").get("drvPath"));
    assertThat(top.has("namedConstituents")).isFalse();
    String derivation = top.get("drvPath").asText();
    assertThat(session.run("nix-store --store ./jobs --gc --print-live").success())
        .contains(derivation, jobs.get("b").get("drvPath").asText());
    // The real Nix checks the output paths of a derivation that it is given.
    session
        .runReference(
            "copy --store ./jobs --derivation --no-check-sigs --to ./checked " + derivation)
        .success();
    assertThat(
            session
                .runReference("nix-store --store ./checked -q --outputs " + derivation)
                .success())
        .isEqualTo(top.get("outputs").get("out").asText() + "\n");
    assertThat(
            session
                .runReference("nix-store --store ./checked -q --references " + derivation)
                .success())
        .contains(jobs.get("b").get("drvPath").asText());
  }

  @Test
  void anAggregateFailsWithWhatItNames() throws Exception {
    Map<String, JsonNode> jobs =
        aggregates(
            """
        absent = aggregate [ "apple" "appl*" ];
        unmatched = globbing [ "[!a-z]*" "[z-a]" ];
        failing = aggregate [ "broken" ];
        one = aggregate [ "two" ];
        two = aggregate [ "one" ];
        empty = removeAttrs (aggregate [ ]) [ "constituents" ];
        """);

    assertThat(jobs.get("absent").get("error").asText()).isEqualTo("appl*: does not exist\n");
    assertThat(jobs.get("unmatched").get("error").asText())
        .hasLineCount(2)
        .contains("had no matches");
    assertThat(jobs.get("failing").get("error").asText()).startsWith("broken: ").contains("rotten");
    assertThat(List.of("one", "two"))
        .allMatch(name -> jobs.get(name).get("error").asText().contains("Dependency cycle"));
    assertThat(jobs.get("empty").get("error").asText()).contains("'constituents' missing");
  }

  @Test
  void aBadRootOrNumberEndsTheCommand() {
    assertThat(session.run("eval-jobs -E 'throw \"no set\"'"))
        .matches(result -> result.status() == 1 && result.err().contains("no set"));
    assertThat(session.run("eval-jobs --workers 0 set").err())
        .contains("'--workers' needs a positive whole number");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "./set ^",
        "./set 'p+' 'APPL|round f'",
        "./set ^ -e apple --json",
        "./set#tree [[:alpha:]]",
        "./set nothing",
        "./set",
        "-f set tree b",
        "-f set '' apple"
      })
  void searchPrintsWhatNixPrints(String arguments) throws Exception {
    Session.Result expected = session.runReference("search " + arguments);

    Session.Result result = session.run("search " + arguments);

    assertThat(result.out()).as(result.err()).isEqualTo(expected.out());
    assertThat(result.status()).isEqualTo(expected.status());
  }
}
