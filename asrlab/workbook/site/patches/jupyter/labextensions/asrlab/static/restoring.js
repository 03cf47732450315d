// What a saved widget does when its notebook is opened again.

const NOT_FOUND = "Error displaying widget: model not found";
const NOT_RUN = "This widget is from an earlier run. Run the notebook to use it again.";

export function mendWidgets({ LabWidgetManager, WidgetRenderer }) {
  // The manager waits two seconds for a widget, and then gives up without a last look. On a busy
  // computer, that is just when the widget has come.
  const { get_model } = LabWidgetManager.prototype;
  LabWidgetManager.prototype.get_model = function (id) {
    return get_model.call(this, id).catch((error) => {
      if (this.has_model(id)) return get_model.call(this, id);
      throw error;
    });
  };

  const { renderModel } = WidgetRenderer.prototype;
  WidgetRenderer.prototype.renderModel = async function (model) {
    await renderModel.call(this, model);
    if (this.node.textContent === NOT_FOUND) this.node.textContent = NOT_RUN;
  };
}
