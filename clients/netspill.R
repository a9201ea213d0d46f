# The R client of netspill, which corrects spillover estimates for network links that were never sampled.
# MIT licence. It needs R 4.1, httr2 and jsonlite, and reads NETSPILL_URL and NETSPILL_KEY. docs/r.md is the tutorial.
#
# Models:   netspill_estimate, netspill_correct, netspill_simulate
# Results:  print, summary, coef, confint, nobs, plot, tidy, glance, netspill_table
# The rest: netspill_disclose, netspill_budget, netspill_save, netspill_load, netspill_dataset, netspill_wait,
#           netspill_cancel, netspill_delete
#
# Names that start with ".ns_" are internal.

.ns_default_url <- "http://localhost:3000"

# Conditions ----------------------------------------------------------------------------------------------------------

.ns_or <- function(value, fallback) if (is.null(value)) fallback else value

.ns_condition <- function(kind, code, message, ...) {
  structure(
    list(message = sprintf("%s [%s]", message, code), call = NULL, code = code, ...),
    class = c(paste0("netspill_", c(code, kind)), kind, "condition")
  )
}

.ns_stop <- function(code, ...) stop(.ns_condition("error", code, paste0(...)))

.ns_warn <- function(code, ...) warning(.ns_condition("warning", code, paste0(...)))

.ns_suggest <- function(name, known) {
  gaps <- ifelse(startsWith(known, name), 1, utils::adist(name, known, ignore.case = TRUE))
  if (!any(gaps <= max(2, nchar(name) / 2))) "" else sprintf(" Did you mean `%s`?", known[which.min(gaps)])
}

.ns_need <- function(packages) {
  absent <- Filter(function(package) !requireNamespace(package, quietly = TRUE), packages)
  if (length(absent) > 0) .ns_stop("missing_package", "Run install.packages(", deparse(absent), ") first.")
}

.ns_no_more <- function(...) {
  if (...length() > 0) .ns_stop("unknown_argument", "Unused argument: ", toString(.ns_or(...names(), "unnamed")), ".")
}

# Arguments -----------------------------------------------------------------------------------------------------------

# Where each argument goes in a request. It has its field's name, or its block's too where two fields share one.
.ns_block <- function(block, fields) {
  fields <- strsplit(fields, "\\s+")[[1]]
  stats::setNames(paste0(block, fields), fields)
}

.ns_fields <- local({
  network <- .ns_block("network/", "id ego alter weight normalize directed id_scope block period unknown_alters
    nominations no_nomination group sampled_exposure sampled_degree")
  model <- .ns_block("model/", "outcome treatment controls categorical fixed_effects type exposure response intercept
    sample by contextual")
  sampling <- .ns_block("sampling/", "rule cap at_risk")
  inference <- .ns_block("inference/", "vcov level")
  correction <- c(
    .ns_block("missing/", "mean_missing_degree mean_true_degree eta by_sampled_degree true_degree cells
      degree_distribution copula disclosure outside_degree"),
    missing_std_error = "missing/std_error",
    .ns_block("missing/copula/", "family theta"),
    copula_std_error = "missing/copula/std_error",
    .ns_block("", "method sensitivity"),
    .ns_block("sensitivity/", "threshold missing_degree_range eta_range points term")
  )
  list(
    estimate = c(
      model, network, sampling, correction, inference,
      std_error = "missing/std_error",
      .ns_block("inference/", "cluster bootstrap"),
      bootstrap_method = "inference/bootstrap/method",
      .ns_block("inference/bootstrap/", "draws networks seed")
    ),
    correct = c(
      .ns_block("", "estimate std_error df level intercept"), sampling, correction,
      .ns_block("statistics/", "n_nodes n_at_risk mean_sampled_degree mean_sampled_degree_at_risk treatment_mean
        treatment_variance exposure_variance sampled_degrees")
    ),
    simulate = c(
      .ns_block("", "design sweep replications seed n beta treatment_share noise_sd intercept exposure known
        min_degree max_degree sigma lambda family theta fit_family control_treatment"),
      inference, network, sampling
    ),
    disclose = c(
      .ns_block("", "kind source"), model, network, sampling,
      family = "copula/family",
      .ns_block("privacy/", "min_cell min_nodes max_share epsilon max_degree")
    )
  )
})

# A function that hands its arguments to `run` as a list. They all follow `...`, where R never matches a partial name.
# Unnamed ones fill `positional` in order, but for a formula, which may stand anywhere.
.ns_function <- function(positional, named, run) {
  accepted <- unique(c(positional, named))
  exported <- function(...) {
    args <- Filter(Negate(is.null), mget(accepted, envir = environment()))
    result <- run(.ns_place(list(...), args, positional, accepted))
    # For update().
    if (inherits(result, c("netspill", "netspill_simulation"))) result$call <- match.call()
    result
  }
  formals(exported) <- c(formals(exported), stats::setNames(vector("list", length(accepted)), accepted))
  exported
}

# Arguments of lm() and fixest, for which the nearest name would mislead.
.ns_habits <- c(
  data = " The tables are `nodes` and `edges`.",
  subset = " Use sample = ~condition, which keeps the other nodes as alters.",
  weights = " Rows cannot be weighted. `weight` names the weights of links."
)

.ns_place <- function(dots, args, positional, known) {
  for (name in setdiff(names(dots), "")) {
    hint <- if (name %in% names(.ns_habits)) .ns_habits[[name]] else .ns_suggest(name, known)
    .ns_stop("unknown_argument", "There is no argument `", name, "`.", hint)
  }
  free <- setdiff(positional, names(args))
  for (value in dots) {
    slot <- if (inherits(value, "formula")) setdiff(intersect("formula", known), names(args))[1] else free[1]
    if (is.na(slot)) .ns_stop("unknown_argument", "Name every argument after ", toString(positional), ".")
    free <- setdiff(free, slot)
    args[[slot]] <- value
  }
  args
}

# The short forms of a whole block: TRUE for its defaults, or the value of its main field.
.ns_switch <- function(name, value) {
  if (isTRUE(value)) {
    return(stats::setNames(list(), character()))
  }
  field <- switch(name, copula = "family", bootstrap = if (is.numeric(value)) "draws" else "method")
  if (is.list(value) || is.null(field)) value else stats::setNames(list(value), field)
}

.ns_put <- function(block, path, value, name) {
  inner <- block[[path[1]]]
  if (!is.list(.ns_or(block, list())) || (length(path) == 1 && !is.null(inner))) {
    .ns_stop("conflicting_arguments", "`", name, "` sets what another argument has set. Give one of them.")
  }
  block[[path[1]]] <- if (length(path) == 1) value else .ns_put(.ns_or(inner, list()), path[-1], value, name)
  block
}

.ns_spec <- function(args, fields) {
  rules <- c(cap = "fixed_choice", group = "group", at_risk = "subset")
  implied <- rules[names(rules) %in% names(args)]
  if (is.null(args[["rule"]]) && length(implied) > 0) args[["rule"]] <- implied[[1]]
  spec <- stats::setNames(list(), character())
  # In the order of `fields`, a whole block comes before its parts.
  for (name in intersect(names(fields), names(args))) {
    value <- args[[name]]
    if (name %in% c("bootstrap", "copula", "sensitivity")) {
      if (isFALSE(value)) {
        .ns_check_off(name, fields[names(fields) %in% names(args)])
        next
      }
      value <- .ns_switch(name, value)
    }
    # The service would read a null as an argument that was left out.
    if (is.atomic(value) && anyNA(value)) .ns_stop("invalid_argument", "`", name, "` is NA.")
    spec <- .ns_put(spec, strsplit(fields[[name]], "/")[[1]], value, name)
  }
  spec
}

.ns_check_off <- function(name, given) {
  for (part in names(given)[startsWith(given, paste0(given[[name]], "/"))]) {
    .ns_stop("conflicting_arguments", "`", part, "` cannot go with `", name, " = FALSE`.")
  }
}

.ns_require <- function(args, names) {
  hints <- c(rule = "Say how the network was sampled: `cap`, `group`, or a `rule` such as \"subset\" or \"complete\".")
  if (any(c("cap", "group", "at_risk") %in% names(args))) names <- setdiff(names, "rule")
  for (name in setdiff(names, names(args))) {
    .ns_stop("missing_argument", if (name %in% names(hints)) hints[[name]] else sprintf("`%s` is required.", name))
  }
}

# JSON ----------------------------------------------------------------------------------------------------------------

# jsonlite writes at most 15 digits, which would change data and break signatures.
.ns_numbers <- function(x) {
  text <- ifelse(is.na(x), "null", ifelse(x > 0, "\"Infinity\"", "\"-Infinity\""))
  finite <- is.finite(x)
  short <- sprintf("%.15g", x[finite])
  exact <- unlist(jsonlite::parse_json(sprintf("[%s]", paste(short, collapse = ",")))) == x[finite]
  text[finite] <- ifelse(exact, short, sprintf("%.17g", x[finite]))
  text
}

.ns_json <- function(x) {
  if (is.null(x)) {
    return("null")
  }
  if (is.data.frame(x)) x <- lapply(x, function(column) as.list(.ns_cells(column, "of a table")))
  if (is.list(x)) {
    items <- vapply(x, .ns_json, "")
    if (is.null(names(x))) {
      return(sprintf("[%s]", paste(items, collapse = ",")))
    }
    return(sprintf("{%s}", paste(sprintf("%s:%s", vapply(names(x), .ns_json, ""), items), collapse = ",")))
  }
  if (!is.atomic(x)) .ns_stop("invalid_argument", "An argument is a ", class(x)[1], ". Name columns in quotes.")
  if (length(x) != 1) {
    return(.ns_json(unname(as.list(x))))
  }
  if (is.object(x)) x <- .ns_cells(x, "of an argument")
  if (is.numeric(x)) .ns_numbers(as.double(x)) else as.character(jsonlite::toJSON(unname(x), auto_unbox = TRUE))
}

# Columns -------------------------------------------------------------------------------------------------------------

# Instants are written in UTC, unless they are all dates, so that equal periods match across tables.
.ns_times <- function(x) {
  if (!inherits(x, "Date")) x <- as.POSIXct(x)
  distinct <- unique(x)
  is_date <- inherits(x, "Date") || all(format(distinct, "%H%M%OS3") %in% c("000000.000", NA))
  text <- if (is_date) format(distinct, "%Y-%m-%d") else format(distinct, "%Y-%m-%d %H:%M:%OS6", tz = "UTC")
  sub("( 00:00:00)?\\.0+$", "", text)[match(as.double(x), as.double(distinct))]
}

# A column as plain integers, doubles or text.
.ns_cells <- function(x, name) {
  if (inherits(x, c("Date", "POSIXt"))) {
    return(.ns_times(x))
  }
  if (is.factor(x)) {
    # The level that addNA() makes is a category, as in lm().
    return(replace(levels(x), is.na(levels(x)), "<NA>")[x])
  }
  if (inherits(x, "integer64")) {
    .ns_need("bit64")
    return(if (any(abs(x) > 2^53 - 1, na.rm = TRUE)) as.character(x) else as.double(x))
  }
  if (NCOL(x) != 1 || !typeof(x) %in% c("logical", "integer", "double", "character")) {
    .ns_stop("unreadable_column", "Column ", name, " does not hold one number or text in each cell.")
  }
  # haven's is.na() knows the codes that SPSS declares as missing.
  if (inherits(x, "haven_labelled_spss")) .ns_need("haven")
  cells <- as.vector(unclass(x))
  if (is.object(x)) cells[is.na(x)] <- NA
  if (is.logical(cells)) as.integer(cells) else cells
}

# The service takes the first level in sorted order as the reference. This prefix puts the user's own first, and is
# taken out of the answer again.
.ns_reference_mark <- "!!reference!!"

.ns_mark_reference <- function(x) {
  x <- droplevels(x)
  if (nlevels(x) > 0) attr(x, "levels")[1] <- paste0(.ns_reference_mark, levels(x)[1])
  x
}

.ns_factors <- function(nodes) {
  if (is.data.frame(nodes)) names(Filter(is.factor, nodes)) else if (is.list(nodes)) unlist(nodes[["factors"]])
}

# Factors are categories even when their levels are numbers, as in lm().
.ns_categories <- function(args, keep_reference) {
  nodes <- args[["nodes"]]
  listed <- unlist(args[c("controls", "categorical")])
  factors <- intersect(listed, .ns_factors(nodes))
  if (length(factors) > 0) args[["categorical"]] <- union(args[["categorical"]], factors)
  if (!is.data.frame(nodes)) {
    return(args)
  }
  for (name in intersect(setdiff(listed, args[["categorical"]]), names(nodes))) {
    if (inherits(nodes[[name]], c("Date", "POSIXt"))) {
      .ns_stop("date_as_control", "The control `", name, "` holds dates. Use as.numeric() for a trend, or factor().")
    }
  }
  # These are matched with another column or read as numbers, so their labels must stay.
  fixed <- unlist(args[setdiff(.ns_node_arguments, .ns_label_arguments)])
  for (name in if (keep_reference) setdiff(factors, c(fixed, "id"))) {
    args[["nodes"]][[name]] <- .ns_mark_reference(nodes[[name]])
  }
  args
}

.ns_label_arguments <- c("controls", "categorical", "fixed_effects", "cluster", "block", "group")
.ns_node_arguments <- c(
  .ns_label_arguments, "id", "id_scope", "period", "nominations", "sampled_exposure", "sampled_degree", "outcome",
  "treatment", "sample", "by", "at_risk", "true_degree"
)

.ns_default_columns <- list(
  id = " Name the column of ids with id = \"...\".",
  ego = " Name the end that is affected with ego = \"...\", and the other with alter = \"...\".",
  alter = " Name the end whose treatment spills over with alter = \"...\"."
)

# Only the columns in use leave the machine.
.ns_select <- function(frame, table, args) {
  named <- function(arguments) unlist(Filter(is.character, args[intersect(arguments, names(args))]))
  if (table == "nodes") {
    has_ids <- is.null(args[["id"]]) && any(c("edges", "nominations") %in% names(args))
    required <- c(named(.ns_node_arguments), if (has_ids) "id")
    optional <- NULL
  } else {
    # The service explains what `from` and `to` leave open.
    customary <- c("source", "target", "from", "to", "Source", "Target", "From", "To")
    unmapped <- !any(c("ego", "alter") %in% c(names(args), names(frame))) && sum(customary %in% names(frame)) > 1
    ends <- if (unmapped) customary else c(.ns_or(args[["ego"]], "ego"), .ns_or(args[["alter"]], "alter"))
    required <- c(if (!unmapped) ends, if (table == "edges") named("weight"))
    optional <- c(ends, named(c("weight", "id_scope", "period")))
  }
  for (name in setdiff(required, names(frame))) {
    .ns_stop(
      "unknown_column", "`", table, "` has no column `", name, "`.", .ns_suggest(name, names(frame)),
      " Its columns are ", toString(names(frame), width = 400), ".", .ns_default_columns[[name]]
    )
  }
  as.list(frame)[names(frame) %in% c(required, optional)]
}

# Arrow ---------------------------------------------------------------------------------------------------------------
# Tables travel as an Arrow IPC stream: R writes that exactly, and far faster than text. Its headers are
# FlatBuffers. Each piece below is a multiple of 8 bytes, with `entry` the place that a reference to it points at.

.ns_int <- function(x, size = 4) writeBin(as.integer(x), raw(), size = size, endian = "little")

.ns_long <- function(x) .ns_int(rbind(x %% 2^16, x %/% 2^16 %% 2^16, x %/% 2^32, 0), size = 2)

.ns_pad <- function(bytes) if (length(bytes) %% 8 == 0) bytes else c(bytes, raw(-length(bytes) %% 8))

.ns_piece <- function(bytes, entry = 0, children = list(), slots = integer()) {
  bytes <- .ns_pad(bytes)
  for (k in seq_along(children)) {
    bytes[slots[k] + 1:4] <- .ns_int(length(bytes) + children[[k]]$entry - slots[k])
    bytes <- c(bytes, children[[k]]$bytes)
  }
  list(bytes = bytes, entry = entry)
}

# Each field has a slot of 8 bytes. It is a whole number, a piece, or NULL if it is absent.
.ns_flat_table <- function(...) {
  fields <- list(...)
  n <- length(fields)
  places <- 8 * seq_len(n)
  index <- .ns_pad(.ns_int(c(4 + 2 * n, 8 + 8 * n, places * (lengths(fields) > 0)), size = 2))
  values <- vapply(fields, function(field) if (is.numeric(field)) field else 0, 0)
  nested <- vapply(fields, is.list, TRUE)
  .ns_piece(c(index, .ns_long(c(length(index), values))), length(index), fields[nested], length(index) + places[nested])
}

.ns_flat_list <- function(items) .ns_piece(.ns_int(c(length(items), seq_along(items))), 0, items, 4 * seq_along(items))

.ns_flat_pairs <- function(first, second) {
  .ns_piece(c(.ns_int(c(0, length(first))), .ns_long(c(rbind(first, second)))), 4)
}

.ns_arrow_message <- function(type, header, body_size) {
  version_5 <- 4
  bytes <- .ns_piece(raw(4), 0, list(.ns_flat_table(version_5, type, header, body_size)), 0)$bytes
  c(.ns_int(c(-1, length(bytes))), bytes)
}

# No validity bitmap is needed: the service reads NaN and empty text as missing.
.ns_arrow_column <- function(cells, name) {
  if (is.character(cells)) {
    cells <- enc2utf8(replace(cells, is.na(cells), ""))
    Encoding(cells) <- "bytes"
    buffers <- list(.ns_int(c(0, cumsum(nchar(cells, "bytes")))), charToRaw(paste(cells, collapse = "")))
    type <- list(utf8 = 5, .ns_flat_table())
  } else if (is.integer(cells) && !anyNA(cells)) {
    buffers <- list(.ns_int(cells))
    type <- list(int = 2, .ns_flat_table(bits = 32, signed = 1))
  } else {
    buffers <- list(writeBin(as.double(cells), raw(), endian = "little"))
    type <- list(float = 3, .ns_flat_table(double = 2))
  }
  name <- charToRaw(enc2utf8(name))
  label <- .ns_piece(c(.ns_int(length(name)), name, raw(1)))
  list(
    field = .ns_flat_table(label, nullable = 1, type[[1]], type[[2]], dictionary = NULL, .ns_flat_list(list())),
    buffers = c(list(raw()), buffers)
  )
}

.ns_write_table <- function(columns, path) {
  cells <- Map(.ns_cells, columns, sprintf("`%s`", names(columns)))
  encoded <- unname(Map(.ns_arrow_column, cells, names(columns)))
  buffers <- unlist(lapply(encoded, `[[`, "buffers"), recursive = FALSE)
  padded <- 8 * ceiling(lengths(buffers) / 8)
  schema <- .ns_flat_table(little_endian = 0, .ns_flat_list(lapply(encoded, `[[`, "field")))
  batch <- .ns_flat_table(
    max(0, lengths(cells)), .ns_flat_pairs(lengths(cells), 0), .ns_flat_pairs(cumsum(padded) - padded, lengths(buffers))
  )
  connection <- gzfile(path, "wb", compression = 1)
  on.exit(close(connection))
  writeBin(c(.ns_arrow_message(1, schema, 0), .ns_arrow_message(3, batch, sum(padded))), connection)
  for (buffer in buffers) writeBin(.ns_pad(buffer), connection)
  writeBin(.ns_int(c(-1, 0)), connection)
}

# Tables, graphs and formulas -----------------------------------------------------------------------------------------

.ns_tables <- c("nodes", "edges", "sampled_edges")

# A data frame, a graph, a stored dataset, or the path of a file that the service reads itself.
.ns_table <- function(x, name) {
  if (inherits(x, c("igraph", "netspill_dataset"))) {
    return(x)
  }
  if (is.character(x) && length(x) == 1) {
    if (!utils::file_test("-f", x)) .ns_stop("invalid_argument", "`", name, "` names no file: ", x)
    if (!grepl("\\.dta$", x, ignore.case = TRUE)) {
      return(path.expand(x))
    }
    .ns_need("haven")
    x <- haven::read_dta(x)
  }
  if (!is.list(x) && !is.matrix(x)) .ns_stop("invalid_argument", "`", name, "` must be a data frame.")
  as.data.frame(x, check.names = FALSE)
}

.ns_direction <- function(args, directed) {
  if (!directed) {
    if (isTRUE(args[["directed"]])) .ns_stop("conflicting_arguments", "The graph is undirected: drop `directed`.")
    args[["directed"]] <- FALSE
  }
  ends <- c("from", "to")
  ego <- c(args[["ego"]], rev(ends)[match(args[["alter"]], ends)], if (isFALSE(args[["directed"]])) "from")[1]
  if (!isTRUE(ego %in% ends)) {
    .ns_stop(
      "ambiguous_direction", "Say which end of an arrow is affected. If A -> B means that A named B, so that B's ",
      "treatment reaches A, pass ego = \"from\". If the effect flows along the arrow, pass ego = \"to\"."
    )
  }
  utils::modifyList(args, list(ego = ego, alter = .ns_or(args[["alter"]], setdiff(ends, ego))))
}

# A graph stands for the edges, and its vertex attributes for the nodes unless they are given.
.ns_graph <- function(args, table) {
  graph <- args[[table]]
  .ns_need("igraph")
  vertices <- igraph::vertex_attr(graph)
  id <- intersect(c(args[["id"]], "name", "id"), names(vertices))[1]
  if (is.na(id) && !is.null(args[["nodes"]]) && is.null(args[["numbered_vertices"]])) {
    .ns_stop("unnamed_vertices", "Name the graph's vertices by the ids of `nodes`: V(graph)$name <- ids.")
  }
  ids <- if (is.na(id)) seq_len(igraph::vcount(graph)) else vertices[[id]]
  if (is.null(args[["nodes"]])) {
    args[["id"]] <- .ns_or(args[["id"]], if (is.na(id)) "id" else id)
    vertices[[args[["id"]]]] <- ids
    args[["nodes"]] <- list2DF(vertices)
    if (is.na(id)) args[["numbered_vertices"]] <- TRUE
  }
  ends <- igraph::as_edgelist(graph, names = FALSE)
  links <- igraph::edge_attr(graph)
  if (is.null(args[["weight"]]) && any(links[["weight"]] != 1, na.rm = TRUE)) {
    .ns_warn("graph_weights_ignored", "The graph's weights are not used. To use them, pass weight = \"weight\".")
  }
  links[c("from", "to")] <- list(ids[ends[, 1]], ids[ends[, 2]])
  args[[table]] <- list2DF(links)
  .ns_direction(args, igraph::is_directed(graph))
}

.ns_refuse_formula <- function(...) .ns_stop("unsupported_formula", ...)

.ns_is_call <- function(expression, name) is.call(expression) && identical(expression[[1]], as.name(name))

.ns_split <- function(expression, operator) {
  if (!.ns_is_call(expression, operator)) {
    return(list(expression))
  }
  unlist(lapply(as.list(expression)[-1], .ns_split, operator), recursive = FALSE)
}

# Arithmetic would turn SPSS's codes for missing into values, and can truncate an integer64.
.ns_operand <- function(x) {
  if (inherits(x, "haven_labelled_spss")) x[is.na(.ns_cells(x, "in the formula"))] <- NA
  if (inherits(x, "integer64")) .ns_cells(x, "in the formula") else x
}

.ns_evaluate <- function(expression, nodes, env) {
  if (is.name(expression) && !as.character(expression) %in% names(nodes)) {
    .ns_select(nodes, "nodes", list(controls = as.character(expression)))
  }
  value <- eval(expression, lapply(as.list(nodes)[intersect(all.vars(expression), names(nodes))], .ns_operand), env)
  if (NROW(value) != nrow(nodes)) .ns_refuse_formula("`", deparse1(expression), "` has not one value for each node.")
  value
}

# As in fixest, a^b is an effect for each combination.
.ns_effect <- function(expression, nodes, env) {
  parts <- .ns_split(expression, "^")
  for (part in Filter(is.call, parts)) {
    if (!grepl("^[[:alpha:]]", deparse1(part[[1]]))) {
      .ns_refuse_formula("`", deparse1(part), "` is not a fixed effect. Write a + b, or a^b for their combinations.")
    }
  }
  values <- lapply(parts, .ns_evaluate, nodes, env)
  if (length(values) == 1) {
    return(values[[1]])
  }
  codes <- lapply(lapply(values, .ns_cells, deparse1(expression)), function(x) match(x, x, incomparables = c(NA, "")))
  replace(do.call(paste, c(codes, sep = "_")), is.na(Reduce(pmax, codes)), NA)
}

# The columns of the controls. A term that is one vector keeps its type; the others are expanded as in lm().
.ns_controls <- function(model, nodes, env) {
  variables <- as.list(attr(model, "variables"))[-1]
  values <- lapply(variables, function(variable) {
    value <- .ns_evaluate(variable, nodes, env)
    if (inherits(value, c("haven_labelled", "integer64"))) value <- .ns_cells(value, deparse1(variable))
    if (is.character(value)) factor(value, exclude = c(NA, "")) else if (is.factor(value)) droplevels(value) else value
  })
  names(values) <- vapply(variables, deparse1, "")
  uses <- lapply(seq_along(labels(model)), function(k) which(attr(model, "factors")[, k] > 0))
  simple <- vapply(uses, function(used) length(used) == 1 && NCOL(values[[used]]) == 1, TRUE)
  columns <- values[unlist(uses[simple])]
  if (all(simple)) {
    return(columns)
  }
  frame <- structure(values, class = "data.frame", row.names = seq_len(nrow(nodes)), terms = model)
  contrasts <- lapply(Filter(is.factor, values), function(value) "contr.treatment")
  design <- stats::model.matrix(model, frame, contrasts.arg = if (length(contrasts) > 0) contrasts)
  rownames(design) <- NULL
  c(columns, as.data.frame(design[, attr(design, "assign") %in% which(!simple), drop = FALSE]))
}

.ns_parse_formula <- function(formula) {
  if (!inherits(formula, "formula") || length(formula) != 3) .ns_refuse_formula("Write y ~ controls | fixed effects.")
  parts <- .ns_split(formula[[3]], "|")
  if (length(parts) > 2 || any(c("~", "offset", ".") %in% c(all.names(formula[[2]]), all.names(formula[[3]])))) {
    .ns_refuse_formula("Write y ~ controls | fixed effects, with no instruments, offset or dot.")
  }
  model <- stats::terms(stats::as.formula(call("~", parts[[1]]), environment(formula)))
  if (any(vapply(as.list(attr(model, "variables")), .ns_is_call, TRUE, "|"))) {
    .ns_refuse_formula("Fixed effects go at the end, without brackets: y ~ age | school.")
  }
  list(outcome = formula[[2]], model = model, effects = if (length(parts) == 2) .ns_split(parts[[2]], "+"))
}

.ns_formula_columns <- function(parsed, nodes) {
  env <- environment(parsed$model)
  named <- function(expressions, read) {
    stats::setNames(lapply(expressions, read, nodes, env), vapply(expressions, deparse1, ""))
  }
  if (is.data.frame(nodes)) {
    return(list(
      outcome = named(list(parsed$outcome), .ns_evaluate),
      controls = .ns_controls(parsed$model, nodes, env),
      fixed_effects = named(parsed$effects, .ns_effect)
    ))
  }
  terms <- list(
    outcome = list(parsed$outcome), controls = lapply(labels(parsed$model), str2lang), fixed_effects = parsed$effects
  )
  if (!all(vapply(unlist(terms), is.name, TRUE))) {
    .ns_refuse_formula("Only plain columns can be taken from a file or a stored dataset. Pass a data frame.")
  }
  lapply(terms, named, function(...) NULL)
}

.ns_formula <- function(args) {
  parsed <- .ns_parse_formula(args[["formula"]])
  columns <- .ns_formula_columns(parsed, args[["nodes"]])
  said <- Filter(length, lapply(columns, names))
  if (attr(parsed$model, "intercept") == 0) said$intercept <- FALSE
  for (name in intersect(names(said), names(args))) {
    .ns_stop("conflicting_arguments", "The formula gives `", name, "` already.")
  }
  if (is.data.frame(args[["nodes"]])) {
    columns <- do.call(c, unname(columns))
    for (name in names(columns)) args[["nodes"]][[name]] <- columns[[name]]
  }
  c(args, said)
}

# Columns may be named as in fixest's cluster = ~school.
.ns_column_names <- function(value) {
  if (inherits(value, "formula") && length(value) == 2) vapply(.ns_split(value[[2]], "+"), deparse1, "") else value
}

# As in fixest: vcov = ~school, cluster = ~school^year, and a condition for the rows to fit.
.ns_computed <- function(args) {
  if (inherits(args[["vcov"]], "formula")) {
    if (!is.null(args[["cluster"]])) .ns_stop("conflicting_arguments", "Give the clusters in `vcov` or in `cluster`.")
    names(args)[names(args) == "vcov"] <- "cluster"
  }
  readers <- list(cluster = .ns_effect, sample = .ns_evaluate)
  for (name in if (is.data.frame(args[["nodes"]])) names(readers)) {
    value <- args[[name]]
    if (!inherits(value, "formula") || length(value) != 2) next
    if (name == "cluster" && .ns_is_call(value[[2]], "+")) {
      .ns_refuse_formula("Clustering is one-way. Name one column, or write a^b for the combinations of two.")
    }
    args[[name]] <- deparse1(value[[2]])
    args[["nodes"]][[args[[name]]]] <- readers[[name]](value[[2]], args[["nodes"]], environment(value))
  }
  args
}

.ns_prepare <- function(args, keep_reference = TRUE) {
  for (table in intersect(.ns_tables, names(args))) args[[table]] <- .ns_table(args[[table]], table)
  if (inherits(args[["nodes"]], "igraph")) {
    if (!is.null(args[["edges"]])) .ns_stop("conflicting_arguments", "Pass the graph alone, or as `edges`.")
    names(args)[names(args) == "nodes"] <- "edges"
  }
  for (table in .ns_tables) if (inherits(args[[table]], "igraph")) args <- .ns_graph(args, table)
  if (!is.null(args[["formula"]])) args <- .ns_formula(args)
  args <- .ns_computed(args)
  columns <- names(args) %in% .ns_node_arguments
  args[columns] <- lapply(args[columns], .ns_column_names)
  .ns_categories(args, keep_reference)
}

# HTTP ----------------------------------------------------------------------------------------------------------------

.ns_url <- function() {
  url <- sub("/+$", "", trimws(Sys.getenv("NETSPILL_URL")))
  if (!nzchar(url)) .ns_default_url else if (grepl("://", url)) url else paste0("http://", url)
}

.ns_request <- function(method, path) {
  .ns_need(c("httr2", "jsonlite"))
  request <- httr2::req_method(httr2::request(paste0(.ns_url(), path)), method)
  request <- httr2::req_options(request, connecttimeout = 10, followlocation = FALSE)
  request <- httr2::req_error(request, is_error = function(response) FALSE)
  # Old versions wait after the last failure too, and draw on the user's random numbers to do so.
  if (utils::packageVersion("httr2") < "1.0.0") {
    request <- httr2::req_retry(request, 1, is_transient = function(response) FALSE, backoff = function(tries) 0)
  }
  key <- trimws(Sys.getenv("NETSPILL_KEY"))
  if (nzchar(key)) httr2::req_auth_bearer_token(request, key) else request
}

.ns_text <- function(response) httr2::resp_body_string(response, "UTF-8")

.ns_parse <- function(response) {
  force(response)
  read <- function() jsonlite::parse_json(gsub(.ns_reference_mark, "", .ns_text(response), fixed = TRUE))
  answer <- tryCatch(read(), error = function(error) NULL)
  if (is.null(names(answer))) .ns_unexpected(response)
  answer
}

.ns_unexpected <- function(response) {
  .ns_stop(
    "unexpected_answer", .ns_url(), " answered with status ", httr2::resp_status(response),
    ", but not as netspill does. Check NETSPILL_URL."
  )
}

.ns_raise <- function(problem) {
  stop(.ns_condition("error", problem$code, problem$detail, status = problem$status, errors = .ns_rows(problem$errors)))
}

.ns_refusal <- function(response) {
  problem <- .ns_parse(response)
  if (!all(c("code", "detail", "status") %in% names(problem))) .ns_unexpected(response)
  if (problem$status == 401) problem$detail <- paste(problem$detail, "In R, run Sys.setenv(NETSPILL_KEY = ...).")
  .ns_raise(problem)
}

.ns_attempt <- function(request) {
  response <- tryCatch(httr2::req_perform(request), error = identity)
  # Some versions of curl turn an interrupt into this error.
  if (inherits(response, "error") && grepl("aborted by an application callback", conditionMessage(response))) {
    signalCondition(structure(list(), class = c("interrupt", "condition")))
    .ns_stop("interrupted", "Interrupted.")
  }
  response
}

# Every request is safe to repeat: a submission carries an Idempotency-Key. `patience` is the seconds for which to keep
# trying when nothing answers; a busy service is tried for longer, when it says.
.ns_perform <- function(request, patience = 1.5) {
  waited <- 0
  for (tries in 1:100) {
    response <- .ns_attempt(request)
    pause <- min(0.25 * 2^(tries - 1), 4)
    if (inherits(response, "error")) {
      if (waited >= patience) .ns_unreachable(response)
    } else {
      if (httr2::resp_status(response) < 300) {
        return(response)
      }
      pause <- max(pause, suppressWarnings(as.numeric(httr2::resp_header(response, "Retry-After"))), na.rm = TRUE)
      busy <- httr2::resp_status(response) %in% c(429, 502, 503, 504)
      if (!busy || waited + pause > getOption("netspill.retry_seconds", 60)) break
    }
    Sys.sleep(pause)
    waited <- waited + pause
  }
  .ns_refusal(response)
}

.ns_unreachable <- function(error) {
  .ns_stop(
    "service_unreachable", "No netspill service answers at ", .ns_url(), ". Start one with `netspill serve` or ",
    "`npm start`, or give its address with Sys.setenv(NETSPILL_URL = ...).\n", conditionMessage(error)
  )
}

.ns_post <- function(path, args, fields) {
  release <- args[["disclosure"]]
  is_file <- is.character(release) && (file.exists(release[1]) || endsWith(release[1], ".json"))
  if (isTRUE(is_file)) args[["disclosure"]] <- netspill_load(release)
  spec <- .ns_spec(args, fields)
  request <- .ns_request("POST", path)
  folder <- tempfile("netspill")
  dir.create(folder, mode = "0700")
  on.exit(unlink(folder, recursive = TRUE))
  parts <- list()
  for (table in intersect(.ns_tables, names(args))) {
    x <- args[[table]]
    if (is.data.frame(x)) .ns_write_table(.ns_select(x, table, args), x <- file.path(folder, table))
    if (is.character(x)) parts[[table]] <- curl::form_file(x) else spec[[table]] <- list(dataset = x$id)
  }
  parts <- c(list(spec = curl::form_data(.ns_json(spec), "application/json")), parts)
  request <- do.call(httr2::req_body_multipart, c(list(request), parts))
  if (isFALSE(args[["wait"]])) request <- httr2::req_headers(request, Prefer = "respond-async")
  # Not from R's generator, where set.seed() would repeat the key.
  .ns_perform(httr2::req_headers(request, `Idempotency-Key` = paste(openssl::rand_bytes(16), collapse = "")))
}

# Jobs ----------------------------------------------------------------------------------------------------------------

.ns_submit <- function(path, args, fields) {
  response <- .ns_post(path, args, fields)
  answer <- .ns_parse(response)
  if (httr2::resp_status(response) != 202) {
    return(.ns_result(answer))
  }
  job <- structure(answer, class = "netspill_job")
  if (isFALSE(args[["wait"]])) job else netspill_wait(job, progress = args[["progress"]])
}

.ns_path <- function(x) {
  id <- if (is.list(x)) x[["id"]] else x
  if (!is.character(id) || length(id) != 1) .ns_stop("invalid_argument", "Pass a job, a dataset or its id.")
  paste0(if (inherits(x, "netspill_dataset")) "/v1/datasets/" else "/v1/jobs/", utils::URLencode(id, reserved = TRUE))
}

# Waits for a job, or a job's id, and gives its result. An interrupt cancels the job.
netspill_wait <- function(job, progress = NULL) {
  path <- .ns_path(job)
  poll <- httr2::req_timeout(httr2::req_headers(.ns_request("GET", path), Prefer = "wait=1"), 30)
  bar <- if (.ns_or(progress, interactive())) utils::txtProgressBar(style = 3, file = stderr())
  on.exit(if (!is.null(bar)) close(bar))
  cancel <- function(condition) {
    .ns_attempt(httr2::req_timeout(.ns_request("POST", paste0(path, "/cancel")), 5))
  }
  remind <- function(error) {
    message("The job may still be running. Resume with netspill_wait(\"", basename(path), "\").")
  }
  withCallingHandlers(interrupt = cancel, netspill_service_unreachable = remind, repeat {
    job <- .ns_parse(.ns_perform(poll, getOption("netspill.retry_seconds", 60)))
    if (!is.null(bar)) utils::setTxtProgressBar(bar, job$progress$done / max(1, job$progress$total))
    if (!job$status %in% c("queued", "running")) break
    Sys.sleep(0.05)
  })
  switch(job$status,
    succeeded = .ns_result(job$result),
    failed = .ns_raise(job$error),
    .ns_stop("job_cancelled", job$id, " was cancelled, so it has no result.")
  )
}

netspill_cancel <- function(job) {
  answer <- .ns_parse(.ns_perform(.ns_request("POST", paste0(.ns_path(job), "/cancel"))))
  invisible(structure(answer, class = "netspill_job"))
}

# Erases a job or a dataset from the service.
netspill_delete <- function(x) {
  .ns_perform(.ns_request("DELETE", .ns_path(x)))
  invisible()
}

print.netspill_job <- function(x, ...) {
  cat("netspill job ", x$id, " (", x$status, "). netspill_wait() gives its result.\n", sep = "")
  invisible(x)
}

# Models --------------------------------------------------------------------------------------------------------------

# The naive and the corrected regression, from `nodes` and `edges` or from an igraph graph.
netspill_estimate <- .ns_function(
  c("nodes", "edges"), c("formula", names(.ns_fields$estimate), "wait", "progress"),
  function(args) {
    .ns_require(args, c("nodes", "treatment", "rule", if (is.null(args[["formula"]])) "outcome"))
    .ns_submit("/v1/estimates", .ns_prepare(args), .ns_fields$estimate)
  }
)

# Corrects a reported coefficient, from `eta` or from aggregate statistics of the sampled network.
netspill_correct <- .ns_function(
  c("estimate", "std_error"), names(.ns_fields$correct),
  function(args) {
    .ns_require(args, "estimate")
    .ns_submit("/v1/corrections", args, .ns_fields$correct)
  }
)

# Bias, coverage and power, in one of the paper's designs or on your own complete network.
netspill_simulate <- .ns_function(
  c("design", "edges"), c("nodes", names(.ns_fields$simulate), "wait", "progress"),
  function(args) {
    if (!is.null(args[["edges"]])) args[["design"]] <- .ns_or(args[["design"]], "own_network")
    .ns_require(args, "design")
    .ns_submit("/v1/simulations", .ns_prepare(args), .ns_fields$simulate)
  }
)

# A provider's signed release from a complete network. An analyst passes it on as `disclosure`.
netspill_disclose <- .ns_function(
  .ns_tables, c("formula", names(.ns_fields$disclose)),
  function(args) {
    .ns_require(args, c("kind", "source", "rule"))
    response <- .ns_post("/v1/disclosures", .ns_prepare(args, keep_reference = FALSE), .ns_fields$disclose)
    structure(.ns_parse(response), class = "netspill_disclosure")
  }
)

# The epsilon that a source has spent, and what remains.
netspill_budget <- function(source) {
  .ns_parse(.ns_perform(httr2::req_url_query(.ns_request("GET", "/v1/privacy-budget"), source = source)))
}

# Writes a disclosure as JSON, with every digit, so that its signature holds.
netspill_save <- function(disclosure, file) {
  if (!inherits(disclosure, "netspill_disclosure")) .ns_stop("invalid_argument", "Save other objects with saveRDS().")
  writeLines(enc2utf8(.ns_json(disclosure)), file, useBytes = TRUE)
  invisible(file)
}

netspill_load <- function(file) {
  .ns_need("jsonlite")
  if (!isTRUE(utils::file_test("-f", file))) .ns_stop("invalid_argument", "There is no file ", toString(file), ".")
  structure(jsonlite::read_json(file), class = "netspill_disclosure")
}

print.netspill_disclosure <- function(x, ...) {
  cat("netspill disclosure ", x$id, ": ", x$kind, " of ", x$source, ", signed with key ", x$key_id, "\n", sep = "")
  content <- .ns_simplify(x$content[names(x$content) != "specification"])
  is_table <- vapply(content, is.data.frame, TRUE)
  do.call(.ns_facts, as.list(rapply(content[!is_table], as.character)))
  for (table in content[is_table]) print(format(table, scientific = FALSE), row.names = FALSE)
  .ns_say("Valid for: ", .ns_json(x$content$specification))
  .ns_say(x$privacy$statement)
  invisible(x)
}

# Stores all columns of a table on the service. Pass the answer in place of the table.
netspill_dataset <- function(data) {
  path <- data <- .ns_table(data, "data")
  if (is.data.frame(data)) {
    path <- tempfile("netspill")
    on.exit(unlink(path))
    .ns_write_table(as.list(data), path)
  }
  if (!is.character(path)) .ns_stop("invalid_argument", "`data` must be a data frame or the path of a file.")
  bytes <- readBin(path, "raw", file.size(path))
  request <- httr2::req_body_raw(.ns_request("POST", "/v1/datasets"), bytes, "application/octet-stream")
  structure(c(.ns_parse(.ns_perform(request)), list(factors = .ns_factors(data))), class = "netspill_dataset")
}

print.netspill_dataset <- function(x, ...) {
  .ns_say("netspill dataset ", x$id, ": ", x$n_rows, " rows of ", toString(x$columns), "; expires ", x$expires_at)
  invisible(x)
}

# Results -------------------------------------------------------------------------------------------------------------

.ns_rows <- function(rows) {
  fields <- unique(unlist(lapply(rows, names)))
  column <- function(field) unlist(lapply(rows, function(row) .ns_or(row[[field]], NA_real_)))
  list2DF(stats::setNames(lapply(fields, column), fields))
}

# Lists of rows become data frames, and lists of values vectors.
.ns_simplify <- function(x) {
  if (!is.list(x) || length(x) == 0) {
    return(x)
  }
  is_flat <- function(item) !any(vapply(item, is.list, TRUE))
  if (is.null(names(x)) && is_flat(x)) {
    return(unlist(lapply(x, .ns_or, NA_real_)))
  }
  is_row <- function(item) !is.null(names(item)) && is_flat(item)
  if (is.null(names(x)) && all(vapply(x, is_row, TRUE))) .ns_rows(x) else lapply(x, .ns_simplify)
}

.ns_result <- function(answer) {
  for (note in answer$warnings) .ns_warn(note$code, note$message)
  result <- .ns_simplify(answer)
  eta <- result[["eta"]]
  if (!is.null(eta$matrix)) {
    result$eta$matrix <- structure(do.call(rbind, eta$matrix), dimnames = list(eta$terms, eta$terms))
  }
  if (length(answer$warnings) == 0) result$warnings <- data.frame(code = character(), message = character())
  structure(result, answer = answer, class = if (is.null(answer[["naive"]])) "netspill_simulation" else "netspill")
}

# The result as the service lays it out: "latex", "text", "csv", "html" or "svg". With `file`, its ending decides.
netspill_table <- function(x, format = NULL, ..., file = NULL, digits = NULL, table = NULL, plot = NULL, width = NULL) {
  .ns_no_more(...)
  if (is.null(attr(x, "answer"))) .ns_stop("invalid_argument", "`x` must be an estimate or a simulation.")
  ending <- tolower(tools::file_ext(.ns_or(file, "")))
  format <- .ns_or(format, switch(ending, txt = "text", csv = , html = , svg = , json = ending, tex = "latex"))
  if (is.null(format) && nzchar(ending)) {
    .ns_stop("invalid_argument", "End `file` in .tex, .txt, .csv, .html, .svg or .json. For a picture, use plot().")
  }
  format <- .ns_or(format, "latex")
  query <- Filter(length, list(format = format, digits = digits, table = table, plot = plot, width = width))
  request <- do.call(httr2::req_url_query, c(list(.ns_request("POST", "/v1/renderings")), query))
  body <- charToRaw(enc2utf8(.ns_json(attr(x, "answer"))))
  response <- .ns_perform(httr2::req_body_raw(request, body, "application/json"))
  text <- structure(.ns_text(response), class = "netspill_text")
  if (is.null(file)) {
    return(text)
  }
  writeBin(charToRaw(text), file)
  invisible(text)
}

print.netspill_text <- function(x, ...) {
  cat(x)
  invisible(x)
}

.ns_coefficients <- function(x, which, level = NULL) {
  which <- match.arg(which, c("corrected", "naive", "bootstrap"))
  rows <- switch(which, corrected = x[["coefficients"]], naive = x[["naive"]], bootstrap = x$bootstrap$coefficients)
  if (is.null(rows)) .ns_stop("no_coefficients", "This result has no ", which, " coefficients. Try which = \"naive\".")
  if (is.null(level) || level == .ns_level(x)) {
    return(rows)
  }
  if (which == "bootstrap") .ns_stop("invalid_argument", "For other percentile intervals, fit again with `level`.")
  if (!isTRUE(level > 0 && level < 1)) .ns_stop("invalid_argument", "The level must lie between 0 and 1.")
  margin <- stats::qt((1 + level) / 2, .ns_or(x$fit$df, Inf)) * rows$std_error
  rows[c("conf_low", "conf_high")] <- list(rows$estimate - margin, rows$estimate + margin)
  rows
}

.ns_level <- function(x) .ns_or(x$specification$inference$level, x$specification[["level"]])

coef.netspill <- function(object, which = "corrected", ...) {
  rows <- .ns_coefficients(object, which)
  stats::setNames(rows$estimate, rows$term)
}

confint.netspill <- function(object, parm, level = NULL, which = "corrected", ...) {
  .ns_no_more(...)
  rows <- .ns_coefficients(object, which, level)
  tails <- 50 + c(-50, 50) * .ns_or(level, .ns_level(object))
  bounds <- cbind(rows$conf_low, rows$conf_high)
  dimnames(bounds) <- list(rows$term, paste(signif(tails, 4), "%"))
  if (missing(parm)) bounds else bounds[parm, , drop = FALSE]
}

nobs.netspill <- function(object, ...) .ns_or(object$fit$nobs, NA_integer_) # nolint: object_name_linter.

# broom's `conf.level` comes through the dots. Intervals are always included.
.ns_tidy <- function(x, which = "corrected", ...) {
  rows <- .ns_coefficients(x, which, list(...)[["conf.level"]])
  stats::setNames(rows, chartr("_", ".", names(rows)))
}

.ns_glance <- function(x, ...) {
  values <- c(
    x$fit[c("nobs", "df", "vcov", "n_clusters", "r_squared", "first_stage_f")],
    list(eta = x$eta$estimate, eta_std_error = x$eta$std_error),
    x$network[c("n_nodes", "n_links", "n_at_risk", "mean_sampled_degree", "mean_missing_degree")]
  )
  stats::setNames(list2DF(lapply(values, .ns_or, NA)), chartr("_", ".", names(values)))
}

.ns_say <- function(...) writeLines(strwrap(paste0(...), width = getOption("width"), exdent = 2))

.ns_facts <- function(...) {
  facts <- Filter(function(value) length(value) == 1 && !is.na(value), list(...))
  shown <- vapply(facts, format, "", digits = 4, big.mark = ",", scientific = 6)
  if (length(facts) > 0) .ns_say(paste0(names(facts), ": ", shown, collapse = "; "))
}

.ns_print_rows <- function(rows, labels, level, digits) {
  table <- format(rows[c("estimate", "std_error", "conf_low", "conf_high")], digits = digits)
  table <- as.matrix(cbind(table, format.pval(rows$p_value, digits = 2, eps = 1e-4)))
  dimnames(table) <- list(labels, c("Estimate", "Std. error", paste0(100 * level, "% ", c("low", "high")), "p-value"))
  print(table, quote = FALSE, right = TRUE)
}

.ns_versions <- function(x) {
  Filter(length, list(naive = x[["naive"]], corrected = x[["coefficients"]], bootstrap = x$bootstrap$coefficients))
}

# The network terms of each fit, with a label for each row.
.ns_spillovers <- function(x) {
  versions <- .ns_versions(x)
  rows <- do.call(rbind, Map(cbind, versions, version = names(versions)))
  rows <- rows[grepl("^(lag$|spillover(:|$))", rows$term), ]
  rows <- rows[order(match(rows$term, rows$term)), ]
  cbind(rows, label = paste0(rows$term, ", ", rows$version))
}

.ns_print_head <- function(x) {
  model <- x$specification[["model"]]
  cat(if (is.null(model)) "netspill correction" else paste("netspill estimate for", model$outcome), "\n", sep = "")
  .ns_facts(
    Sampling = x$specification$sampling$rule, cap = x$specification$sampling$cap, method = x$specification$method,
    observations = x$fit$nobs, variance = x$fit$vcov, clusters = x$fit$n_clusters
  )
  cat("\n")
}

# What the sensitivity curve runs over.
.ns_axis <- function(x) if (anyNA(x$sensitivity$curve$mean_missing_degree)) "eta" else "mean_missing_degree"

.ns_print_foot <- function(x) {
  cat("\n")
  .ns_facts(eta = x$eta$estimate, "first-stage F" = x$fit$first_stage_f, "instrument F" = x$fit$instrument_f)
  sets <- x$fit$anderson_rubin
  if (is.data.frame(sets)) {
    ends <- function(end, open) signif(replace(end, is.na(end), open), 4)
    intervals <- paste0("[", ends(sets$low, -Inf), ", ", ends(sets$high, Inf), "]")
    .ns_say("Anderson-Rubin set: ", paste(intervals, collapse = " and "))
  }
  if (!is.null(x$sensitivity)) {
    span <- function(ends) paste("from", paste(signif(ends, 4), collapse = " to "))
    axis <- .ns_axis(x)
    bounds <- unlist(x$sensitivity$bounds)
    .ns_say(
      "For ", chartr("_", " ", axis), " ", span(range(x$sensitivity$curve[[axis]], na.rm = TRUE)), ", the estimate ",
      if (length(bounds) == 2) paste("ranges", span(bounds)) else "is unbounded", ". ", x$sensitivity$breakdown$message
    )
  }
  .ns_print_warnings(x)
}

.ns_print_warnings <- function(x) {
  for (k in seq_len(nrow(x$warnings))) .ns_say("Warning [", x$warnings$code[k], "]: ", x$warnings$message[k])
}

print.netspill <- function(x, digits = 4, ...) {
  .ns_print_head(x)
  rows <- .ns_spillovers(x)
  .ns_print_rows(rows, rows$label, .ns_level(x), digits)
  .ns_print_foot(x)
  invisible(x)
}

summary.netspill <- function(object, ...) structure(object, class = c("netspill_summary", "netspill"))

print.netspill_summary <- function(x, digits = 4, ...) {
  .ns_print_head(x)
  versions <- .ns_versions(x)
  for (version in intersect(c("corrected", "bootstrap", "naive"), names(versions))) {
    cat(tools::toTitleCase(version), ":\n", sep = "")
    .ns_print_rows(versions[[version]], versions[[version]]$term, .ns_level(x), digits)
    cat("\n")
  }
  listed <- function(values) if (length(values) > 0) toString(values)
  references <- x$fit$reference_levels
  .ns_facts("Fixed effects" = listed(x$specification[["model"]]$fixed_effects))
  .ns_facts("Reference levels" = listed(sprintf("%s = %s", references$column, references$level)))
  .ns_facts("Bootstrap draws" = x$bootstrap$draws, failed = x$bootstrap$failed_draws, seed = listed(x$bootstrap$seed))
  .ns_facts(Copula = x$fit$copula$family, theta = x$fit$copula$theta)
  .ns_facts("Implied mean missing degree" = x$fit$implied_mean_missing_degree$estimate)
  .ns_facts(
    Nodes = x$network$n_nodes, links = x$network$n_links, "at risk" = x$network$n_at_risk,
    "mean sampled degree" = x$network$mean_sampled_degree, "mean missing degree" = x$network$mean_missing_degree
  )
  .ns_print_foot(x)
  invisible(x)
}

print.netspill_simulation <- function(x, digits = 3, ...) {
  cat("netspill simulation of ", x$design, "\n", sep = "")
  .ns_facts(Truth = x$truth, nodes = x[["n"]], replications = x$replications, seed = as.character(x$seed))
  rows <- x$rows[c("sweep", "estimator", "mean", "sd", "bias", "rmse", "coverage", "power")]
  rows[-(1:2)] <- round(rows[-(1:2)], digits)
  names(rows)[1] <- .ns_or(x$sweep_name, "sweep")
  print(rows, row.names = FALSE)
  .ns_print_warnings(x)
  invisible(x)
}

summary.netspill_simulation <- function(object, ...) object

# Plots ---------------------------------------------------------------------------------------------------------------

.ns_colours <- c(
  naive = "#D55E00", corrected = "#0072B2", conditional = "#0072B2", bootstrap = "#009E73", true_eta = "#009E73",
  published = "#CC79A7"
)

.ns_canvas <- function(defaults, ...) {
  do.call(graphics::plot, utils::modifyList(c(list(x = NA, bty = "l", las = 1), defaults), list(...)))
}

.ns_with_room <- function(values, top = 0.2) {
  limits <- range(values, finite = TRUE)
  limits + c(0, top * diff(limits))
}

.ns_plot_estimates <- function(x, ...) {
  rows <- .ns_spillovers(x)
  at <- rev(seq_len(nrow(rows)))
  old <- graphics::par(mai = replace(graphics::par("mai"), 2, max(graphics::strwidth(rows$label, "inches")) + 0.4))
  on.exit(graphics::par(old))
  .ns_canvas(list(
    xlim = range(0, rows$estimate, rows$conf_low, rows$conf_high, finite = TRUE), ylim = c(0.5, nrow(rows) + 0.5),
    xlab = paste0("Estimate and ", 100 * .ns_level(x), "% interval"), ylab = "", yaxt = "n"
  ), ...)
  graphics::axis(2, at, rows$label, las = 1, tick = FALSE)
  graphics::abline(v = 0, col = "grey70")
  graphics::segments(rows$conf_low, at, rows$conf_high, col = .ns_colours[rows$version], lwd = 2)
  graphics::points(rows$estimate, at, col = .ns_colours[rows$version], pch = 19)
}

.ns_plot_sensitivity <- function(x, ...) {
  if (is.null(x$sensitivity)) .ns_stop("no_sensitivity", "Fit again with sensitivity = TRUE, or with a `threshold`.")
  curve <- x$sensitivity$curve
  axis <- .ns_axis(x)
  by_degree <- axis != "eta"
  at <- curve[[axis]]
  breakdown <- x$sensitivity$breakdown
  estimate <- function(rows) rows$estimate[rows$term == x$sensitivity$term]
  marks <- Filter(function(mark) length(mark) == 2, list(
    Naive = c(0, estimate(x$naive)),
    Corrected = c(if (by_degree) x$network[[axis]] else x$eta$estimate, estimate(x[["coefficients"]])),
    Breakdown = c(breakdown[[axis]], breakdown$threshold)
  ))
  marked <- do.call(rbind, marks)
  # Near eta = -1 the curve has a pole, which must neither set the scale nor be bridged.
  shown <- is.finite(curve$estimate) & (length(unlist(x$sensitivity$bounds)) == 2 | abs(1 + curve$eta) > 0.1)
  heights <- c(unlist(curve[shown, c("estimate", "conf_low", "conf_high")]), marked[, 2], breakdown$threshold)
  .ns_canvas(list(
    xlim = range(at, marked[, 1]), ylim = .ns_with_room(heights), ylab = x$sensitivity$term,
    xlab = if (by_degree) "Mean missing degree of the nodes at risk" else "eta"
  ), ...)
  blue <- .ns_colours[["corrected"]]
  for (k in split(which(shown), curve$eta[shown] > -1)) {
    band <- c(curve$conf_low[k], rev(curve$conf_high[k]))
    graphics::polygon(c(at[k], rev(at[k])), band, col = "#CCE3F0", border = NA)
    graphics::lines(at[k], curve$estimate[k], col = blue, lwd = 2)
  }
  graphics::abline(h = breakdown$threshold, lty = 2, col = "grey40")
  colours <- c(Naive = .ns_colours[["naive"]], Corrected = blue, Breakdown = "black")[names(marks)]
  shapes <- c(Naive = 15, Corrected = 19, Breakdown = 17)[names(marks)]
  graphics::points(marked, col = colours, pch = shapes, cex = 1.3)
  graphics::legend(
    "top", c(names(marks), paste0(100 * .ns_level(x), "% interval")),
    col = c(colours, "#CCE3F0"), pch = c(shapes, 15), ncol = 2, bty = "n"
  )
}

# The sensitivity curve if there is one, and otherwise the intervals. The dots go to plot().
plot.netspill <- function(x, which = if (is.null(x$sensitivity)) "estimates" else "sensitivity", ...) {
  switch(match.arg(which, c("estimates", "sensitivity")),
    estimates = .ns_plot_estimates(x, ...),
    sensitivity = .ns_plot_sensitivity(x, ...)
  )
  invisible(x)
}

plot.netspill_simulation <- function(x, sweep = unique(x$rows$sweep), ...) {
  if (!all(sweep %in% x$rows$sweep)) .ns_stop("invalid_argument", "`sweep` must be among the values simulated.")
  if (length(sweep) > 1) {
    old <- graphics::par(mfrow = rev(grDevices::n2mfrow(length(sweep))), mar = c(4, 4, 2, 1))
    on.exit(graphics::par(old))
  }
  for (value in sweep) {
    panel <- Filter(function(bins) length(bins$counts) > 0, x$histograms[x$rows$sweep %in% value])
    density <- lapply(panel, function(bins) bins$counts / sum(bins$counts) / diff(bins$breaks))
    estimators <- vapply(panel, `[[`, "", "estimator")
    .ns_canvas(list(
      xlim = range(x$truth, lapply(panel, `[[`, "breaks")), ylim = .ns_with_room(c(0, 1e-9, unlist(density)), 0.4),
      xlab = x$term, ylab = "Density", main = if (!is.na(value)) paste(x$sweep_name, "=", value)
    ), ...)
    for (k in seq_along(panel)) {
      colour <- .ns_colours[[estimators[k]]]
      outline <- list(x = rep(panel[[k]]$breaks, each = 2), y = c(0, rep(density[[k]], each = 2), 0))
      graphics::polygon(outline, col = grDevices::adjustcolor(colour, 0.2), border = colour)
    }
    graphics::segments(x$truth, 0, y1 = 1.05 * max(0, unlist(density)), lty = 2)
    if (identical(value, sweep[1])) {
      graphics::legend("topright", estimators, fill = .ns_colours[estimators], border = NA, bty = "n")
    }
  }
  invisible(x)
}

# tidy() and glance() are broom's own generics where the generics package is installed.
local({
  home <- environment(.ns_tidy)
  methods <- list(
    tidy = list(netspill = .ns_tidy, netspill_simulation = function(x, ...) x$rows),
    glance = list(netspill = .ns_glance)
  )
  fallbacks <- list(tidy = function(x, ...) UseMethod("tidy"), glance = function(x, ...) UseMethod("glance"))
  installed <- requireNamespace("generics", quietly = TRUE)
  for (name in names(methods)) {
    generic <- if (installed) getExportedValue("generics", name) else fallbacks[[name]]
    if (!exists(name, home)) assign(name, generic, home)
    for (class in names(methods[[name]])) {
      registerS3method(name, class, methods[[name]][[class]], if (installed) asNamespace("generics") else home)
    }
  }
  # So that dispatch works when this file is sourced into an environment of its own.
  for (name in ls(home, pattern = "^(print|summary|coef|confint|nobs|plot)\\.netspill")) {
    parts <- strsplit(name, ".", fixed = TRUE)[[1]]
    registerS3method(parts[1], parts[2], home[[name]], asNamespace("stats"))
  }
})
