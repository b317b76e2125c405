package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** No evaluation makes the JVM throw an {@link OutOfMemoryError}, which here would end it. */
class AllocationTest {
  private static final List<String> FLAGS =
      List.of("-Xmx256m", "-XX:+UseG1GC", "-XX:+ExitOnOutOfMemoryError", "-XX:TieredStopAtLevel=1");

  /** Each value is small, but stands for a gigabyte if its parts are copied. */
  private static final String PRELUDE =
      """
      with builtins;
      let
        double = n: s: if n == 0 then s else double (n - 1) (s + s);
        copies = x: genList (_: x) 1024;
        named = n: x: listToAttrs (genList (i: { name = toString i; value = x; }) n);
        text = double 19 "a.";
        list = concatLists (let some = copies 1; in genList (_: some) 256);
        set = named 1024 text // { name = "a"; system = "a"; builder = "a"; };
      in
      """;

  private static final List<String> ARGUMENTS =
      List.of(
          "2000000000",
          "text",
          "(copies text)",
          "(copies list)",
          "set",
          "(genList (_: set) 65536)",
          "(_: list)");

  /**
   * Gives each builtin each combination of the arguments, and prints the names of those that ran
   * out.
   */
  static final class EveryBuiltin {
    public static void main(String[] arguments) {
      Configuration limits =
          Configuration.safe().toBuilder()
              .allocationBudget(16 << 20)
              .setting("experimental-features", "flakes fetch-closure")
              .build();
      try (Store store = Stores.open("memory://");
          Graupel engine = Graupel.open(store, limits);
          Evaluation names = engine.evaluation()) {
        names
            .expression("builtins")
            .asMap()
            .forEach(
                (name, builtin) -> {
                  if (builtin.kind() == Value.Kind.FUNCTION
                      && runsOut(engine, "builtins.\"" + name + "\"", 3)) {
                    System.out.println(name);
                  }
                });
      }
    }

    private static boolean runsOut(Graupel engine, String function, int moreArguments) {
      boolean ranOut = false;
      for (String argument : ARGUMENTS) {
        String call = function + " " + argument;
        try (Evaluation evaluation = engine.evaluation()) {
          if (evaluation.expression(PRELUDE + call).kind() == Value.Kind.FUNCTION
              && moreArguments > 1) {
            ranOut |= runsOut(engine, call, moreArguments - 1);
          }
        } catch (NixException e) {
          ranOut |= e instanceof NixException.Limit;
        }
      }
      return ranOut;
    }

    private EveryBuiltin() {}
  }

  /** Prints the error of each expression, under the budget that the first argument gives. */
  static final class Each {
    public static void main(String[] arguments) {
      Configuration.Builder limits = Nix.open().allocationBudget(Long.parseLong(arguments[0]));
      for (String code : List.of(arguments).subList(1, arguments.length)) {
        try {
          System.out.println(
              Nix.<Value.Kind>with(
                  "memory://", limits, each -> each.expression(PRELUDE + code).kind()));
        } catch (NixException.Limit e) {
          System.out.println(e.getMessage());
        }
      }
    }

    private Each() {}
  }

  /**
   * Evaluates each expression 300 times on one engine, with a new {@code name} of 1 MB each time.
   */
  static final class Repeated {
    public static void main(String[] arguments) {
      try (Store store = Stores.open("dummy://");
          Graupel engine = Graupel.open(store, Nix.open().build())) {
        for (String code : arguments) {
          for (int n = 0; n < 300; n++) {
            try (Evaluation evaluation = engine.evaluation()) {
              evaluation
                  .expression(PRELUDE + "n: let name = toString n + text; in " + code)
                  .call(n)
                  .evaluateAll();
            }
          }
          System.out.println("done");
        }
      }
    }

    private Repeated() {}
  }

  private static List<String> each(long budget, List<String> expressions)
      throws IOException, InterruptedException {
    List<String> arguments = new ArrayList<>(expressions);
    arguments.addFirst(Long.toString(budget));
    return Jvm.run(FLAGS, Each.class, arguments.toArray(String[]::new));
  }

  @Test
  void everyBuiltinKeepsToTheBudget() throws Exception {
    assertThat(Jvm.run(FLAGS, EveryBuiltin.class))
        .contains(
            "genList",
            "concatLists",
            "concatMap",
            "concatStringsSep",
            "derivationStrict",
            "toJSON",
            "toString",
            "toXML",
            "zipAttrsWith")
        .doesNotContain("length", "head", "attrNames");
  }

  @Test
  void operatorsAndSpecialArgumentsKeepToTheBudget(@TempDir Path folder) throws Exception {
    Path sparse = folder.resolve("sparse");
    try (RandomAccessFile file = new RandomAccessFile(sparse.toFile(), "rw")) {
      file.setLength(1 << 30);
    }
    List<String> expressions =
        List.of(
            "text + \"" + "${text}".repeat(400) + "\"",
            "list" + " ++ list".repeat(400),
            "double 30 text",
            "replaceStrings [ \"a\" ] [ text ] text",
            "match (double 8 \"(\" + \".*\" + double 8 \")\") (text + text)",
            "split (double 10 \"()\") text",
            "splitVersion (double 2 text)",
            "fromJSON \"[${double 20 \"[],\"}1]\"",
            "pathExists \"/${double 19 \"a/\"}\"",
            "pathExists \"/${double 14 \"a/\"}\"",
            "derivationStrict { name = \"a\"; system = \"a\"; builder = \"a\"; args = copies text; }",
            "genericClosure { startSet = [ { key = 0; } ]; operator = x: [ { key = x.key + 1; } ] ++ copies x; }",
            "readFile " + sparse,
            "import " + sparse);
    assertThat(each(16 << 20, expressions))
        .hasSameSizeAs(expressions)
        .containsOnly("the evaluation allocated more than its budget of 16777216 bytes");
  }

  @Test
  void withoutABudgetWhatCannotFitIsRefused() throws Exception {
    List<String> expressions =
        List.of(
            "genList (x: x) 2000000000",
            "genList (x: x) 20000000",
            "concatLists (copies list)",
            "concatStringsSep \"\" (copies text)");
    assertThat(each(Long.MAX_VALUE, expressions))
        .hasSameSizeAs(expressions)
        .containsOnly("the evaluation ran out of memory");
  }

  @Test
  void closedEvaluationsLeaveLittleInTheEngine(@TempDir Path folder) throws Exception {
    Path file = Files.writeString(folder.resolve("one.nix"), "1");
    String[] expressions = {
      "{ ${name} = 1; }.${name}",
      "removeAttrs ({ a = 1; b = 2; } // { ${name} = 1; }) [ \"a\" ]",
      "scopedImport { ${name} = 1; } " + file,
      "match \"a{${toString (30000 + n)}}\" \"\""
    };
    assertThat(Jvm.run(FLAGS, Repeated.class, expressions))
        .hasSize(expressions.length)
        .containsOnly("done");
  }
}
