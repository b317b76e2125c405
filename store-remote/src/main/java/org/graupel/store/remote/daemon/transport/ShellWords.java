package org.graupel.store.remote.daemon.transport;

import java.util.ArrayList;
import java.util.List;
import org.graupel.store.StoreException;

/** Words as a POSIX shell quotes them. Nothing is ever expanded. */
final class ShellWords {
  private ShellWords() {}

  static String quote(String word) {
    return word.matches("[\\w/.+-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }

  /** Splits the value of {@code NIX_SSHOPTS}. */
  static List<String> split(String text) {
    List<String> words = new ArrayList<>();
    StringBuilder word = new StringBuilder();
    boolean begun = false;
    char quote = 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (quote == 0 && Character.isWhitespace(c)) {
        if (begun) {
          words.add(word.toString());
        }
        word.setLength(0);
        begun = false;
        continue;
      }
      begun = true;
      if (c == '\\'
          && i + 1 < text.length()
          && (quote == 0 || (quote == '"' && "$`\"\\".indexOf(text.charAt(i + 1)) >= 0))) {
        word.append(text.charAt(++i));
      } else if (quote == 0 ? c == '\'' || c == '"' : c == quote) {
        quote = quote == 0 ? c : 0;
      } else {
        word.append(c);
      }
    }
    if (quote != 0) {
      throw new StoreException("NIX_SSHOPTS has an unterminated quote");
    } else if (begun) {
      words.add(word.toString());
    }
    return words;
  }
}
