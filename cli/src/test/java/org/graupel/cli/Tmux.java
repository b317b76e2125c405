package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import org.graupel.cli.process.ByteStrings;

/** A real terminal that runs one command line, and then shows its status. */
final class Tmux implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  private final Session session;

  Tmux(Session session, String line) throws IOException, InterruptedException {
    this.session = session;
    Files.writeString(
        session.folder.resolve("terminal.sh"),
        "trap : INT\n" + line + "\necho status $?; read -r\n");
    tmux("-f /dev/null new-session -d -x 160 -y 50 bash terminal.sh");
  }

  Tmux enter(String text) throws IOException, InterruptedException {
    return type(text).press("Enter");
  }

  Tmux type(String text) throws IOException, InterruptedException {
    tmux("send-keys -l -- " + ByteStrings.quoted(text));
    return this;
  }

  /** A key by its name in tmux, such as {@code C-c}. */
  Tmux press(String key) throws IOException, InterruptedException {
    tmux("send-keys " + key);
    return this;
  }

  String screen() throws IOException, InterruptedException {
    return tmux("capture-pane -p");
  }

  String screenWithColours() throws IOException, InterruptedException {
    return tmux("capture-pane -p -e");
  }

  /** Waits until the screen shows a text. */
  void await(String text) throws IOException {
    await(text, true);
  }

  void awaitGone(String text) throws IOException {
    await(text, false);
  }

  private void await(String text, boolean shown) throws IOException {
    long end = System.nanoTime() + PATIENCE.toNanos();
    try {
      String screen = screen();
      while (screen.contains(text) != shown) {
        assertThat(end - System.nanoTime())
            .as("waiting for '%s' to %s:%n%s", text, shown ? "show" : "go", screen.strip())
            .isPositive();
        Thread.sleep(50);
        screen = screen();
      }
    } catch (InterruptedException e) {
      throw new AssertionError("interrupted while waiting for '" + text + "'", e);
    }
  }

  private String tmux(String words) throws IOException, InterruptedException {
    return Session.finish(session.start("LC_ALL=C.UTF-8 tmux -u -S terminal.socket " + words))
        .success();
  }

  @Override
  public void close() throws IOException {
    session.start("tmux -S terminal.socket kill-server").onExit().join();
  }
}
