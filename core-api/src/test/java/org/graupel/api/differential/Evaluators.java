package org.graupel.api.differential;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.graupel.api.Configuration;
import org.graupel.api.Evaluation;
import org.graupel.api.Graupel;
import org.graupel.api.NixException;
import org.graupel.api.Value;
import org.graupel.store.Store;
import org.graupel.store.Stores;

/**
 * Has both sides evaluate the same files. Each case is a file, so that its positions and syntax
 * errors are its own. Both are in restricted mode and have stores of their own, so that a case sees
 * nothing but the folder. Nix's store is on disk, since its one in memory forgets references.
 */
final class Evaluators implements AutoCloseable {
  private static final String FEATURES = "nix-command flakes pipe-operators";
  private static final String BEGIN = "trace: begin";
  private static final Pattern ANSWER =
      Pattern.compile("(?md)^trace: \\[ \"answer\" (\\d+) \"(\\w+)\" (.*) ]$");

  record Answers(String source, Outcome ours, Outcome theirs) {
    boolean differ() {
      return !ours.agreesWith(theirs);
    }

    @Override
    public String toString() {
      return "%n%s%n  Nix: %s%n  we:  %s".formatted(source, theirs.text(), ours.text());
    }
  }

  private final Path reference;
  private final Path scratch;
  private final Path folder;
  private final Store store = Stores.open("memory://");
  private final Graupel nix;

  Evaluators(Path reference, Path scratch) throws IOException {
    this.reference = reference;
    this.scratch = Files.createDirectory(scratch).toRealPath();
    folder = Files.createDirectory(this.scratch.resolve("cases"));
    Files.writeString(folder.resolve("observe.nix"), Resources.text("observe.nix"));
    Path files = Files.createDirectories(folder.resolve("data/tree/sub")).getParent();
    Files.writeString(files.resolve("text"), "one\ntwo é\n");
    Files.writeString(files.resolve("default.nix"), "{ a = 1; b = ./text; f = x: x; }");
    Files.writeString(files.resolve("sub/free.nix"), "[ x ]");
    Files.createSymbolicLink(files.resolve("link"), Path.of("text"));
    nix =
        Graupel.open(
            store,
            Configuration.commandLine(Map.of()).toBuilder()
                .setting("experimental-features", FEATURES)
                .setting("restrict-eval", "true")
                .setting("max-call-depth", "300")
                .setting("allow-import-from-derivation", "false")
                .lookupPath("cases=" + folder)
                .timeLimit(Duration.ofMinutes(1))
                .build());
  }

  List<Answers> ask(List<String> sources) throws IOException, InterruptedException {
    for (int i = 0; i < sources.size(); i++) {
      Files.writeString(fileOf(i), sources.get(i));
    }
    List<Outcome> theirs = theirs(0, sources.size());
    List<Answers> answers = new ArrayList<>();
    for (int i = 0; i < sources.size(); i++) {
      answers.add(new Answers(sources.get(i), ours(i), theirs.get(i)));
      Files.delete(fileOf(i));
    }
    return answers;
  }

  private Path fileOf(int index) {
    return folder.resolve(index + ".nix");
  }

  private Outcome ours(int index) {
    try (Evaluation evaluation = nix.evaluation()) {
      Value observe = evaluation.file(folder.resolve("observe.nix"));
      List<Value> answer = observe.call(index, fileOf(index)).asList();
      // Nix writes as it goes, so what a store refuses is an error of the case.
      evaluation.writeAll();
      return new Outcome(
          answer.get(2).asString(), answer.get(3).print(Value.Format.NIX).toString());
    } catch (NixException e) {
      return Outcome.failed(e.getMessage());
    } catch (RuntimeException | StackOverflowError e) {
      return Outcome.crashed(e + " " + List.of(e.getStackTrace()).stream().limit(5).toList());
    }
  }

  /** Asks the REPL, because only there does evaluation go on after any error. */
  private List<Outcome> theirs(int from, int to) throws IOException, InterruptedException {
    if (from == to) {
      return List.of();
    }
    StringBuilder commands = new StringBuilder("observe = import ./observe.nix\n");
    for (int i = from; i < to; i++) {
      commands.append("__trace \"begin\" (__trace (observe %d ./%1$d.nix) 0)\n".formatted(i));
    }
    Path errors = scratch.resolve("errors");
    ProcessBuilder repl =
        new ProcessBuilder(reference + "/nix", "repl", "--store", scratch + "/store")
            .directory(folder.toFile())
            .redirectInput(Files.writeString(scratch.resolve("commands"), commands).toFile())
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .redirectError(errors.toFile());
    repl.environment().clear();
    repl.environment().put("HOME", scratch.toString());
    repl.environment().put("NIX_PATH", "cases=" + folder);
    repl.environment()
        .put(
            "NIX_CONFIG",
            "substituters =\nflake-registry =\nrestrict-eval = true\nmax-call-depth = 300\n"
                + "fsync-metadata = false\ngc-reserved-space = 0\nbuild-users-group =\n"
                + "allow-import-from-derivation = false\nexperimental-features = "
                + FEATURES);
    int status = awaitWhileItTalks(repl.start(), errors);
    String said = new String(Files.readAllBytes(errors), UTF_8);
    int begun = (int) said.lines().filter(BEGIN::equals).count();
    if (begun == 0) {
      throw new IOException("the real Nix evaluated nothing: " + said);
    }
    String cause = to - from == 1 ? said.replaceFirst("(?s).*error:", "").strip() : "";
    List<Outcome> outcomes = new ArrayList<>(Collections.nCopies(begun, Outcome.failed(cause)));
    for (Matcher answer = ANSWER.matcher(said); answer.find(); ) {
      outcomes.set(
          Integer.parseInt(answer.group(1)) - from, new Outcome(answer.group(2), answer.group(3)));
    }
    if (status != 0) {
      outcomes.set(begun - 1, Outcome.crashed("exit status " + status));
      outcomes.addAll(theirs(from + begun, to));
    }
    return outcomes;
  }

  /** There are cases on which Nix never ends. */
  private static int awaitWhileItTalks(Process process, Path log)
      throws IOException, InterruptedException {
    for (long heard = 0; !process.waitFor(10, TimeUnit.SECONDS); heard = Files.size(log)) {
      if (Files.size(log) == heard) {
        process.destroyForcibly();
      }
    }
    return process.exitValue();
  }

  @Override
  public void close() {
    nix.close();
    store.close();
  }
}
