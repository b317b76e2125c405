package org.graupel.http;

import java.io.IOException;
import java.nio.file.Files;
import java.util.Base64;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.graupel.store.Bytes;
import org.graupel.store.StoreException;
import org.graupel.store.internal.util.PathCodec;

/** The logins of a netrc file, which is read anew each time and may be missing. */
public record Netrc(String file) {
  private static final String WORD = "\"((?:\\\\.|[^\"\\\\])*+)\"|\\S+";

  /** A user and a password. It prints neither. */
  public record Login(String user, String password) {
    String basic() {
      return "Basic "
          + Base64.getEncoder().encodeToString(Bytes.utf8(user + ":" + password).unsafeArray());
    }

    @Override
    public String toString() {
      return "a login";
    }
  }

  /**
   * Finds the first entry for a host, and for a user unless that is empty. The {@code default}
   * entry matches any host, so callers turn it off after a redirect.
   */
  Optional<Login> find(String host, String wanted, boolean orDefault) {
    String user = "";
    String password = "";
    boolean fits = false;
    for (Iterator<String> words = words().iterator(); words.hasNext(); ) {
      String word = words.next().toLowerCase(Locale.ROOT);
      if (word.equals("machine") || word.equals("default")) {
        if (fits && (wanted.isEmpty() || wanted.equals(user))) {
          break;
        }
        user = "";
        password = "";
      }
      String value = !word.equals("default") && words.hasNext() ? words.next() : "";
      switch (word) {
        case "default" -> fits = orDefault;
        case "machine" -> fits = value.equalsIgnoreCase(host);
        case "login" -> user = value;
        case "password" -> password = value;
        default -> {}
      }
    }
    return fits && (wanted.isEmpty() || wanted.equals(user))
        ? Optional.of(new Login(user, password))
        : Optional.empty();
  }

  private List<String> words() {
    if (file.isEmpty() || !Files.isReadable(PathCodec.hostPath(file))) {
      return List.of();
    }
    try {
      String text =
          Bytes.unsafeWrap(Files.readAllBytes(PathCodec.hostPath(file)))
              .toText()
              .replaceAll("(?m)^\\s*#.*$|(?s:^macdef\\s.*?(\\n\\s*\\n|\\z))", "");
      return Pattern.compile(WORD)
          .matcher(text)
          .results()
          .map(
              word ->
                  word.group(1) == null ? word.group() : word.group(1).replaceAll("\\\\(.)", "$1"))
          .toList();
    } catch (IOException e) {
      throw StoreException.of("reading '" + file + "'", e);
    }
  }
}
