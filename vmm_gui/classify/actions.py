"""The page's menu items: exports, saved classifiers and the ASTRAL download."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtGui import QAction, QKeySequence

from vmm_core.evaluation.classification.result import Classification
from vmm_core.evaluation.classification.trained import train
from vmm_core.export import classification as tables
from vmm_core.export.csv_file import Table
from vmm_core.formats import astral
from vmm_core.progress import Progress
from vmm_core.storage.classifier_file import write_classifier
from vmm_gui.classify.request import LEARN, MODE, SAVED, TEST
from vmm_gui.classify.result_tabs import ResultTabs
from vmm_gui.state import AppState
from vmm_gui.widgets import dialogs
from vmm_gui.widgets.actions import make_action
from vmm_gui.widgets.pictures import export_picture

_CLASSIFIERS = "Classifier (*.vmmc)"


class ClassifyActions:
    """Each action is enabled while the tabs hold what it needs."""

    def __init__(self, state: AppState, tabs: ResultTabs, come_forward: Callable[[], None]) -> None:
        self._state, self._tabs, self._come_forward = state, tabs, come_forward
        self.summary = self._table("&Summary", tables.summary_table)
        self.summary.setShortcut(QKeySequence("Ctrl+E"))
        self.predictions = self._table("&Predictions", tables.prediction_table)
        self.class_scores = self._table("Scores of &each class", tables.class_table)
        self.tuning = self._table("&Tuning", tables.search_table)
        self.matrix = make_action(tabs, "Confusion &matrix as CSV…", self._export_matrix)
        self.everything = make_action(tabs, "&All tables to a folder…", self._export_all)
        self.picture = make_action(tabs, "Confusion matrix as p&icture…", self._export_picture)
        self.loss_picture = make_action(tabs, "&Loss plot as picture…", self._export_loss)
        self.save = make_action(tabs, "Save classifier…", self._save)
        self.apply = make_action(tabs, "Apply a saved classifier…", self._apply)
        self.downloads = [
            make_action(
                tabs, f"Download ASTRAL {identity}% (SCOPe 2.08)", partial(self._download, identity)
            )
            for identity in astral.IDENTITIES
        ]
        self.exports = [
            *(self.summary, self.predictions, self.class_scores, self.tuning, self.matrix),
            *(self.everything, self.picture, self.loss_picture),
        ]
        tabs.changed.connect(self._enable)
        self._enable()

    def _table(self, title: str, table: Callable[[Classification], Table]) -> QAction:
        def export() -> None:
            if result := self._tabs.result:
                name = self._name(title.replace("&", "").lower())
                dialogs.export_csv(self._tabs, self._state, name, lambda: table(result))

        return make_action(self._tabs, f"{title} as CSV…", export)

    def _enable(self) -> None:
        shown, result = self._tabs.shown, self._tabs.result
        for action in (self.predictions, self.everything):
            action.setEnabled(shown is not None)
        for action in (self.summary, self.class_scores, self.matrix, self.picture):
            action.setEnabled(shown is not None and shown.dataset.mode != "new")
        self.tuning.setEnabled(result is not None and any(len(r.grid) > 1 for r in result.runs))
        self.loss_picture.setEnabled(self._tabs.loss.isVisibleTo(self._tabs))
        self.save.setEnabled(shown is not None and not shown.dataset.classifier_path)
        subject = f"{shown.run.spec.model.title} " if shown and self.save.isEnabled() else ""
        self.save.setText(f"Save {subject}classifier…")

    def _name(self, what: str, *, detail: bool = False) -> str:
        """A file name that tells the data, and for a detail also the algorithm and the group."""
        shown = self._tabs.shown
        assert shown is not None
        documents = shown.dataset.test_documents or shown.dataset.documents
        words = [Path(documents[0].name).stem] if len(documents) == 1 else []
        words += [shown.run.spec.algorithm, shown.problem.group] if detail else []
        return "_".join([*words, what])

    def _export_matrix(self) -> None:
        if shown := self._tabs.shown:
            table = partial(tables.confusion_table, shown.problem, shown.outcome)
            dialogs.export_csv(self._tabs, self._state, self._name("confusion", detail=True), table)

    def _export_all(self) -> None:
        result, dialect = self._tabs.result, self._state.dialect
        if not result or not (folder := dialogs.ask_folder(self._tabs, "Export all tables")):
            return
        if Path(folder, "predictions.csv").exists():
            question = f"{Path(folder).name} already holds such tables. Replace them?"
            buttons = dialogs.Button.Yes | dialogs.Button.No
            if dialogs.ask_question(self._tabs, "Export", question, buttons) != dialogs.Button.Yes:
                return
        write = partial(tables.write_tables, result, folder, dialect)
        dialogs.write_in_background(self._state, folder, write)

    def _export_picture(self) -> None:
        self._tabs.fill(self._tabs.confusion)
        picture = self._tabs.confusion.matrix.picture()
        export_picture(picture, self._state, self._name("confusion", detail=True))
        picture.deleteLater()

    def _export_loss(self) -> None:
        if explained := self._tabs.loss.explained:
            name = f"{explained.verdict.winner.item.name}_loss"
            export_picture(self._tabs.loss.figure, self._state, name)

    def _save(self) -> None:
        shown = self._tabs.shown
        assert shown is not None
        name = self._name(shown.run.spec.algorithm)
        if not (path := dialogs.ask_save(self._tabs, "Save classifier", name, [_CLASSIFIERS])):
            return

        def write(progress: Progress) -> None:
            write_classifier(train(shown.dataset, shown.run.spec, None, progress), path, progress)

        dialogs.write_in_background(self._state, path, write)

    def _apply(self) -> None:
        filters = [_CLASSIFIERS, dialogs.ALL_FILES]
        if path := dialogs.ask_file(self._tabs, "Apply a saved classifier", filters):
            self.use_classifier(path)

    def use_classifier(self, path: str) -> None:
        """Let a saved classifier take the place of learning."""
        self._state.set_option(SAVED, path)
        # Files that were dropped or named along with it are still being opened.
        expected = self._state.documents or self._state.jobs.foreground
        if not expected and (paths := dialogs.ask_files(self._tabs, "Files to classify")):
            self._state.set_option(TEST, paths)
            self._state.open_requested.emit(paths)
        self._come_forward()

    def _download(self, identity: int) -> None:
        def use(path: Path) -> None:
            for key, value in ((LEARN, [str(path)]), (SAVED, ""), (MODE, "cross-validation")):
                self._state.set_option(key, value)
            self._state.open_requested.emit([str(path)])
            self._come_forward()

        fetch = partial(astral.download, identity)
        title, key = f"Downloading ASTRAL {identity}%", f"astral/{identity}"
        self._state.jobs.start(title, fetch, use, key=key)
