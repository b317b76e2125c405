package org.graupel.fetchers.local;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.graupel.store.Bytes;

/** Runs a program of the host to its end. */
public final class HostCommand {
  private HostCommand() {}

  /** How it ended, and what it wrote. */
  public record Result(int status, String output, String errors) {}

  /** The command gets these variables, and this process's {@code PATH} if they include none. */
  public static ProcessBuilder prepare(List<String> command, Map<String, String> environment) {
    ProcessBuilder process = new ProcessBuilder(command);
    process.environment().keySet().retainAll(Set.of("PATH"));
    process.environment().putAll(environment);
    return process;
  }

  /** Empty if the program is not installed. */
  public static Optional<Result> run(
      List<String> command, Path folder, Map<String, String> environment, String input)
      throws IOException, InterruptedException {
    Process process;
    try (FolderAliases aliases = new FolderAliases()) {
      process = prepare(command, environment).directory(aliases.of(folder)).start();
    } catch (IOException e) {
      return Optional.empty();
    }
    try (ExecutorService readers =
        Executors.newThreadPerTaskExecutor(
            Thread.ofPlatform().name("graupel-fetch").daemon().factory())) {
      try {
        Future<byte[]> output = readers.submit(process.getInputStream()::readAllBytes);
        Future<byte[]> errors = readers.submit(process.getErrorStream()::readAllBytes);
        try (OutputStream in = process.getOutputStream()) {
          in.write(Bytes.utf8(input).unsafeArray());
        }
        return Optional.of(
            new Result(
                process.waitFor(),
                Bytes.unsafeWrap(output.get()).toText(),
                Bytes.unsafeWrap(errors.get()).toText()));
      } finally {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        process.destroyForcibly();
      }
    } catch (ExecutionException e) {
      throw new IOException("cannot read what '" + command.getFirst() + "' wrote", e);
    }
  }
}
