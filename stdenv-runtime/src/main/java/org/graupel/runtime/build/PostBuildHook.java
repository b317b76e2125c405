package org.graupel.runtime.build;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.runtime.goal.BuildGoal;
import org.graupel.runtime.goal.CancellationToken;
import org.graupel.runtime.util.ExecutableFinder;
import org.graupel.store.BuildEvent;
import org.graupel.store.Store;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;

/**
 * Runs the program of {@code post-build-hook} on the host, once the outputs of a build are valid.
 */
record PostBuildHook(
    Store store,
    BuildSettings settings,
    BuildGoal goal,
    Consumer<BuildEvent> events,
    CancellationToken cancellation) {
  private static final int TAIL_LINES = 10;

  void run(Collection<StorePath> outputs) throws IOException {
    String program = settings.values.text("post-build-hook", "");
    if (program.isEmpty()) {
      return;
    }
    StoreDirectory directory = store.directory();
    ProcessBuilder hook =
        new ProcessBuilder(
                program.contains("/")
                    ? program
                    : ExecutableFinder.find(program, settings.environment.get("PATH"))
                        .orElse(program))
            .redirectErrorStream(true);
    hook.environment().clear();
    hook.environment().putAll(settings.environment);
    hook.environment().put("DRV_PATH", directory.print(goal.path()));
    hook.environment()
        .put(
            "OUT_PATHS",
            outputs.stream().sorted().map(directory::print).collect(Collectors.joining(" ")));
    hook.environment().put("NIX_CONFIG", configuration());
    Process process = hook.start();
    cancellation.onCancel(() -> kill(process));
    Deque<String> tail = new ArrayDeque<>();
    try (BufferedReader lines = process.inputReader(UTF_8)) {
      process.getOutputStream().close();
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        events.accept(new BuildEvent.LogLine(goal.path(), "post-build-hook: " + line));
        tail.add("\n> " + line);
        if (tail.size() > TAIL_LINES) {
          tail.remove();
        }
      }
      int status = process.onExit().join().exitValue();
      cancellation.check();
      if (status != 0) {
        throw new StoreException(
            "the post-build hook '%s' failed with exit code %d after building '%s'%s"
                .formatted(program, status, directory.print(goal.path()), String.join("", tail)));
      }
    } finally {
      kill(process);
    }
  }

  /** The settings in force, so that the commands of the hook work on the same store. */
  private String configuration() {
    StringBuilder text = new StringBuilder();
    // An addition must follow its list, which would otherwise replace it.
    settings.values.values().entrySet().stream()
        .sorted(
            Comparator.comparing(
                    (Map.Entry<String, String> setting) -> setting.getKey().startsWith("extra-"))
                .thenComparing(Map.Entry::getKey))
        .filter(
            setting ->
                !setting.getKey().equals("pure-eval")
                    && (setting.getKey() + setting.getValue()).matches("[^#\\n\\x00]*"))
        .forEach(
            setting ->
                text.append(setting.getKey())
                    .append(" = ")
                    .append(setting.getValue())
                    .append('\n'));
    return text.toString();
  }

  private static void kill(Process process) {
    process.descendants().forEach(ProcessHandle::destroyForcibly);
    process.toHandle().destroyForcibly();
  }
}
