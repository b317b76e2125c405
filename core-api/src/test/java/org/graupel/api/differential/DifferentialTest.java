package org.graupel.api.differential;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.graupel.api.Evaluation;
import org.graupel.api.Graupel;
import org.graupel.api.differential.Evaluators.Answers;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** For a long run, set the properties {@code graupel.fuzz.cases} and {@code graupel.fuzz.seed}. */
class DifferentialTest {
  private static final int CASES = Integer.getInteger("graupel.fuzz.cases", 2000);
  private static final long SEED = Long.getLong("graupel.fuzz.seed", 1);
  private static final int BATCH = 1000;
  private static final int MAX_DIFFERENCES = 20;

  @TempDir Path scratch;

  @Test
  void generatedExpressionsMeanWhatTheyMeanToTheRealNix() throws Exception {
    String bin = System.getenv("GRAUPEL_REFERENCE_NIX");
    assumeTrue(bin != null, "GRAUPEL_REFERENCE_NIX is not set");
    Generator generator = new Generator(SEED);
    Set<String> differences = new LinkedHashSet<>();
    int done = 0;
    int failures = 0;
    int crashes = 0;
    while (done < CASES && differences.size() < MAX_DIFFERENCES) {
      List<Term> terms =
          Stream.generate(generator::next).limit(Math.min(BATCH, CASES - done)).toList();
      try (Evaluators both = new Evaluators(Path.of(bin), scratch.resolve("batch" + done))) {
        List<Answers> answers = both.ask(terms.stream().map(Term::source).toList());
        for (int i = 0; i < terms.size() && differences.size() < MAX_DIFFERENCES; i++, done++) {
          Answers answer = answers.get(i);
          failures += answer.theirs().isFailure() ? 1 : 0;
          if (answer.theirs().isCrash()) {
            crashes++;
            System.out.println("the real Nix gave no answer:" + answer);
          }
          if (answer.differ() && !alone(both, terms.get(i)).differ()) {
            System.out.println("differs in its batch, but not alone:" + answer);
          } else if (answer.differ()) {
            String smallest = alone(both, shrink(both, terms.get(i))).toString();
            if (differences.add(smallest)) {
              System.out.println(smallest);
            }
          }
        }
      }
    }
    System.out.printf(
        "seed %d: %d cases, of which the real Nix refused %d and crashed or hung on %d; %d differ%n",
        SEED, done, failures, crashes, differences.size());

    assertThat(differences).isEmpty();
    assertThat(failures + crashes).as("cases without a value to compare").isLessThan(CASES / 2);
  }

  @Test
  void theGrammarCallsEveryPureBuiltin() {
    Set<String> impure =
        Set.of(
            "currentTime",
            "fetchGit",
            "fetchMercurial",
            "fetchTarball",
            "fetchTree",
            "fetchurl",
            "getFlake");
    String grammar = Resources.text("grammar.txt");
    try (Store store = Stores.open("dummy://");
        Graupel nix = Graupel.open(store);
        Evaluation evaluation = nix.evaluation()) {
      List<String> unused = new ArrayList<>(evaluation.expression("builtins").asMap().keySet());
      unused.removeIf(
          name -> impure.contains(name) || grammar.matches("(?s).*§" + name + "[^\\w].*"));

      assertThat(unused).isEmpty();
    }
  }

  /**
   * A process of its own has the last word. In a batch, the names that earlier cases have met
   * change the order in which Nix goes through a set, and so which of two errors comes first.
   */
  private static Answers alone(Evaluators both, Term term) throws Exception {
    return both.ask(List.of(term.source())).getFirst();
  }

  private static Term shrink(Evaluators both, Term term) throws Exception {
    int length = term.source().length();
    List<Term> smaller =
        term.simplifications()
            .filter(candidate -> candidate.source().length() < length)
            .sorted(Comparator.comparingInt(candidate -> candidate.source().length()))
            .toList();
    List<Answers> answers = both.ask(smaller.stream().map(Term::source).toList());
    for (int i = 0; i < smaller.size(); i++) {
      if (answers.get(i).differ() && alone(both, smaller.get(i)).differ()) {
        return shrink(both, smaller.get(i));
      }
    }
    return term;
  }
}
