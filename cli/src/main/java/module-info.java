import org.jspecify.annotations.NullMarked;

/** The commands, as a client of the public API. */
@NullMarked
module org.graupel.cli {
  requires static org.jspecify;
  requires com.google.common;
  requires org.graupel.api;
  requires org.jline.reader;
  requires org.jline.terminal;
  // Commons Compress finds it only if someone asks for it.
  requires com.github.luben.zstd_jni;

  uses org.graupel.cli.context.DebuggerFrontEnd;

  provides org.graupel.cli.context.DebuggerFrontEnd with
      org.graupel.cli.repl.DebuggerRepl;
}
