package org.graupel.store.remote.daemon;

/** The requests of the daemon protocol that this client makes. */
enum WorkerOp {
  QUERY_REFERRERS(6),
  ADD_TEMP_ROOT(11),
  ADD_INDIRECT_ROOT(12),
  FIND_ROOTS(14),
  SET_OPTIONS(19),
  COLLECT_GARBAGE(20),
  QUERY_ALL_VALID_PATHS(23),
  QUERY_PATH_INFO(26),
  QUERY_PATH_FROM_HASH_PART(29),
  QUERY_VALID_PATHS(31),
  QUERY_VALID_DERIVERS(33),
  BUILD_DERIVATION(36),
  NAR_FROM_PATH(38),
  QUERY_MISSING(40),
  ADD_MULTIPLE_TO_STORE(44),
  BUILD_PATHS_WITH_RESULTS(46);

  final int code;

  WorkerOp(int code) {
    this.code = code;
  }
}
