package org.graupel.runtime.build;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import org.graupel.runtime.util.JoinableThreadFactory;
import org.graupel.runtime.util.StoreSymlinkResolver;
import org.graupel.store.BuildException;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.JavaBuilder;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.internal.util.IoErrors;
import org.jspecify.annotations.Nullable;

/**
 * Runs a {@link JavaBuilder}. It gets a thread of its own, which can be interrupted without harm to
 * the store.
 */
final class InProcessBuild implements JavaBuilder.Job {
  private static final int TICK_MILLIS = 50;

  private final BuildContext context;
  private volatile @Nullable Throwable failure;

  InProcessBuild(BuildContext context) {
    this.context = context;
  }

  void run(JavaBuilder builder) {
    JoinableThreadFactory threads = new JoinableThreadFactory("graupel-builder-");
    Thread thread =
        threads.newThread(
            () -> {
              try {
                builder.build(this);
              } catch (IOException | InterruptedException | RuntimeException | Error e) {
                failure = e;
              }
            });
    thread.start();
    try {
      while (!thread.join(Duration.ofMillis(TICK_MILLIS))) {
        context.checkLimits();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("the build was interrupted");
    } finally {
      thread.interrupt();
      threads.join();
    }
    context.cancellation().check();
    Throwable thrown = failure;
    context.errors().builderEnded(thrown == null ? 0 : 1, context.log().tail());
    if (thrown != null) {
      BuildException failed =
          context.failed(
              "builder failed: "
                  + (thrown instanceof IOException io
                      ? IoErrors.describe(io, "")
                      : Objects.requireNonNullElse(thrown.getMessage(), thrown.toString())));
      failed.initCause(thrown);
      throw failed;
    }
  }

  @Override
  public Derivation derivation() {
    return context.goal().derivation();
  }

  @Override
  public StoreDirectory directory() {
    return context.store().directory();
  }

  @Override
  public Optional<String> attribute(String name) {
    return context
        .options()
        .text(name)
        .map(
            text -> {
              String resolved = text;
              for (Map.Entry<String, Derivation.Output> output :
                  context.derivation().outputs().entrySet()) {
                resolved =
                    resolved.replace(
                        Derivation.placeholder(Bytes.utf8(output.getKey())),
                        directory().print(output.getValue().path()));
              }
              return resolved;
            });
  }

  @Override
  public Path input(String logicalPath) throws IOException {
    return StoreSymlinkResolver.resolve(context.store(), logicalPath, context.inputs()::contains)
        .file();
  }

  @Override
  public Path output(String name) {
    Derivation.Output output = context.derivation().outputs().get(name);
    if (output == null) {
      throw new IllegalArgumentException("the derivation has no output '" + name + "'");
    }
    return context.buildDirectory().outputFolder().resolve(output.path().toString());
  }

  @Override
  public void log(String line) {
    byte[] bytes = Bytes.utf8(line + "\n").unsafeArray();
    try {
      context.log().write(bytes, bytes.length);
    } catch (IOException e) {
      throw StoreException.of("writing the build's log", e);
    }
  }
}
