package org.graupel.cli;

import java.io.IOException;
import java.nio.file.Files;
import org.graupel.cli.host.RawText;

/** A real terminal that runs one command line, and then shows its status. */
final class Tmux implements AutoCloseable {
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
    tmux("send-keys -l -- " + RawText.quoted(text));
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

  /** Waits until the screen shows a text. The test's time-out ends the wait. */
  void await(String text) throws IOException {
    String screen = "";
    try {
      while (!screen.contains(text)) {
        Thread.sleep(50);
        screen = screen();
      }
    } catch (InterruptedException e) {
      throw new AssertionError("the terminal never showed '" + text + "':\n" + screen.strip(), e);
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
