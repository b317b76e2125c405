package org.graupel.junit;

import org.graupel.api.Event;

/** Puts traces and warnings where a test's other output goes. */
final class Messages {
  private Messages() {}

  static void print(Event event) {
    switch (event) {
      case Event.Trace trace -> System.err.println("trace: " + trace.message());
      case Event.EvaluationWarning warning ->
          System.err.println("evaluation warning: " + warning.message());
      case Event.Warning warning -> System.err.println("warning: " + warning.message());
      default -> {}
    }
  }
}
