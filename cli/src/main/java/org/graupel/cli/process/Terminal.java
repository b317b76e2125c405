package org.graupel.cli.process;

import java.io.BufferedOutputStream;
import java.io.Console;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import org.graupel.store.Bytes;
import org.graupel.store.StoreException;
import org.jspecify.annotations.Nullable;

/**
 * A command's standard output (results) and standard error (messages and the status line).
 * Thread-safe.
 */
public final class Terminal {
  /** The reader of standard output has closed it, as {@code head} does. */
  public static final class ClosedPipe extends RuntimeException {
    ClosedPipe(IOException cause) {
      super(cause);
    }
  }

  /** How much a message matters. Each {@code -v} shows one level more. */
  public enum Level {
    ERROR(0),
    WARNING(1),
    NOTICE(2),
    INFO(3),
    DETAIL(4),
    CHATTY(5);

    private final int number;

    Level(int number) {
      this.number = number;
    }

    /** Its number in Nix's JSON log. */
    public int number() {
      return number;
    }
  }

  private static final String RED = "\033[31;1m";
  private static final String MAGENTA = "\033[35;1m";
  private static final String PLAIN = "\033[0m";
  private static final String ERASE_LINE = "\r\033[K";
  private static final String NO_WRAP = "\033[?7l";

  /**
   * Also returns the cursor to column one. At the line's end, an echoed key would start a new line.
   */
  private static final String WRAP = "\033[?7h\r";

  private final OutputStream results;
  private final OutputStream messages;
  private final Map<String, String> environment;
  private final boolean standardStreams;
  private volatile int verbosity;

  /** The status line that is currently shown below the messages. */
  private volatile String status = "";

  private long writes;

  /** Whether standard error has Nix's {@code internal-json} format. */
  private volatile boolean json;

  /** The file or socket of {@code json-log-path}. */
  private volatile @Nullable OutputStream jsonCopy;

  /** For streams that are not terminals, as in tests. */
  public Terminal(OutputStream results, OutputStream messages, Map<String, String> environment) {
    this(results, messages, environment, false);
  }

  private Terminal(
      OutputStream results,
      OutputStream messages,
      Map<String, String> environment,
      boolean standardStreams) {
    this.results = results;
    this.messages = messages;
    this.environment = environment;
    this.standardStreams = standardStreams;
  }

  public static Terminal standard(Map<String, String> environment) {
    return new Terminal(
        new FileOutputStream(FileDescriptor.out),
        new FileOutputStream(FileDescriptor.err),
        environment,
        true);
  }

  /** Shows this many levels more than usual, or fewer if negative. */
  public void setVerbosity(int verbosity) {
    this.verbosity = verbosity;
  }

  public boolean shows(Level level) {
    return level == Level.ERROR || level.compareTo(Level.INFO) <= verbosity;
  }

  /** A buffered stream of results. Closing it flushes it. */
  public OutputStream openResults() {
    return new BufferedOutputStream(
        new OutputStream() {
          @Override
          public void write(int b) {
            Terminal.this.write(new byte[] {(byte) b});
          }

          @Override
          public void write(byte[] bytes, int offset, int length) {
            Terminal.this.write(bytes, offset, length);
          }
        },
        1 << 16);
  }

  public void write(byte[] bytes) {
    write(bytes, 0, bytes.length);
  }

  private void write(byte[] bytes, int offset, int length) {
    synchronized (this) {
      writes++;
      setStatus("");
    }
    try {
      results.write(bytes, offset, length);
    } catch (IOException e) {
      if (String.valueOf(e.getMessage()).contains("Broken pipe")) {
        throw new ClosedPipe(e);
      }
      throw StoreException.of("writing to standard output", e);
    }
  }

  public void println(String line) {
    write(ByteStrings.encode(line + "\n"));
  }

  public void println(Bytes line) {
    byte[] ended = Arrays.copyOf(line.unsafeArray(), line.length() + 1);
    ended[line.length()] = '\n';
    write(ended);
  }

  public void error(String message) {
    log(Level.ERROR, paint(RED, "error:") + " " + message.replace("\n", "\n       "));
  }

  public void warn(String message) {
    log(Level.WARNING, paint(MAGENTA, "warning:") + " " + message);
  }

  public synchronized void log(Level level, String message) {
    if (shows(level)) {
      if (logsJson()) {
        emit(Map.of("action", "msg", "level", level.number(), "msg", message));
      }
      logAsText(level, message);
    }
  }

  /** Logs what a JSON log gets in another form. */
  public synchronized void logAsText(Level level, String message) {
    if (shows(level) && !json) {
      send((status.isEmpty() ? "" : ERASE_LINE) + sanitise(message) + "\n" + status);
    }
  }

  /** Writes all later messages as JSON, each after {@code @nix}. */
  public void useJson() {
    json = true;
  }

  /** Also writes all later messages as JSON to a stream, or with null no longer. */
  public void copyJsonTo(@Nullable OutputStream stream) {
    jsonCopy = stream;
  }

  public boolean logsJson() {
    return json || jsonCopy != null;
  }

  /** Adds an entry to the JSON logs. */
  public synchronized void emit(Map<String, ?> entry) {
    String line = JsonText.of(entry) + "\n";
    if (json) {
      send("@nix " + line);
    }
    OutputStream copy = jsonCopy;
    try {
      if (copy != null) {
        copy.write(ByteStrings.encode(line));
      }
    } catch (IOException e) {
      jsonCopy = null;
      warn("the JSON log ends here, since writing it failed: " + e.getMessage());
    }
  }

  /** Whether to show a status line: standard error is a terminal, and the verbosity allows it. */
  public boolean takesStatus() {
    return !json && shows(Level.INFO) && isScreen();
  }

  /** Replaces the status line; empty text takes it away. The terminal cuts it to its width. */
  public synchronized void setStatus(String text) {
    String line =
        text.isEmpty()
            ? ""
            : NO_WRAP + AnsiFilter.filter(text, false).replaceAll("\\p{Cc}", " ") + WRAP;
    if (!line.equals(status)) {
      status = line;
      send(ERASE_LINE + line);
    }
  }

  /** The number of writes to standard output so far. */
  public synchronized long writes() {
    return writes;
  }

  /**
   * Sets the status line, unless standard output has been written since {@code writesBefore}. That
   * output may have left a line unfinished, or a pager may own the screen. Returns whether it was
   * set.
   */
  public synchronized boolean setStatusBeforeResults(long writesBefore, String text) {
    if (writes == writesBefore) {
      setStatus(text);
    }
    return writes == writesBefore;
  }

  private void send(String text) {
    try {
      messages.write(ByteStrings.encode(text));
    } catch (IOException e) {
      // There is nowhere left to report this, and the results may still be wanted.
    }
  }

  /** Whether messages may be coloured. */
  public boolean colour() {
    return environment.getOrDefault("NO_COLOR", "").isEmpty() && isScreen();
  }

  private boolean isScreen() {
    return !environment.getOrDefault("TERM", "dumb").equals("dumb") && isTerminal(2);
  }

  /**
   * Whether standard input and standard error are terminals, so that a user can answer a prompt.
   */
  public boolean canPrompt() {
    return isTerminal(0) && isTerminal(2);
  }

  /** Whether these are the process's own streams, which a child process would inherit. */
  public boolean isStandard() {
    return standardStreams;
  }

  OutputStream messages() {
    return messages;
  }

  /** Whether results go to a terminal. */
  public boolean interactive() {
    return isTerminal(1);
  }

  /**
   * Removes control sequences other than colours, since messages may come from Nix code or
   * builders.
   */
  private String sanitise(String message) {
    boolean plain =
        message.indexOf('\033') < 0 && message.indexOf('\r') < 0 && message.indexOf(7) < 0;
    return plain ? message : AnsiFilter.filter(message, colour());
  }

  private String paint(String colour, String text) {
    return colour() ? colour + text + PLAIN : text;
  }

  /**
   * Checks /proc first, since {@link Console#isTerminal} is slow and cannot test one stream alone.
   */
  private boolean isTerminal(int descriptor) {
    if (!standardStreams) {
      return false;
    }
    try {
      String device = Files.readSymbolicLink(Path.of("/proc/self/fd/" + descriptor)).toString();
      return device.startsWith("/dev/pts/")
          || device.startsWith("/dev/tty")
          || device.equals("/dev/console");
    } catch (IOException e) {
      return Optional.ofNullable(System.console()).filter(Console::isTerminal).isPresent();
    }
  }
}
