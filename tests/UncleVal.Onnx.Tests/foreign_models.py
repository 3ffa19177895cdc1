"""Writes ONNX models with the onnx package, as another program would. Each gives u = 1 + input @ WEIGHTS."""
import json
import os
import sys

import numpy as np
import onnx
from onnx import TensorProto, helper, numpy_helper

WEIGHTS = {"x": 1e-7, "err": 1e-4, "psfFlux": 1e-5, "seeing": 0.1, "expTime": 0.01, "is_g_band": 0.2, "is_r_band": 0.3}
USUAL = ["err", "is_r_band", "seeing", "x", "expTime", "is_g_band"]


def write(name, inputs=USUAL, rows="n", listed=USUAL, outputs=1, location=None, config=None, metadata=None):
    folder = os.path.join(sys.argv[1], name)
    os.mkdir(folder)
    weights = numpy_helper.from_array(np.float32([[WEIGHTS[column]] * outputs for column in inputs]), "w")
    nodes = [
        helper.make_node("Constant", [], ["one"], value=numpy_helper.from_array(np.float32([1]), "one")),
        helper.make_node("MatMul", ["input", "w"], ["sum"]),
        helper.make_node("Add", ["sum", "one"], ["output"]),
    ]
    ends = [[helper.make_tensor_value_info(end, TensorProto.FLOAT, [rows, width])] for end, width in [("input", len(inputs)), ("output", outputs)]]
    model = helper.make_model(helper.make_graph(nodes, "g", *ends, [weights]), ir_version=8, opset_imports=[helper.make_opsetid("", 17)])
    helper.set_model_props(model, {**({"input_names": json.dumps(listed)} if listed else {}), **(metadata or {})})

    path = os.path.join(folder, "m.onnx")
    onnx.save(model, path, save_as_external_data=bool(location), location="m.onnx.data", size_threshold=0, convert_attribute=True)
    if location:
        model = onnx.load(path, load_external_data=False)
        for tensor in [model.graph.initializer[0], model.graph.node[0].attribute[0].t]:
            next(entry for entry in tensor.external_data if entry.key == "location").value = location
        with open(path, "wb") as file:
            file.write(model.SerializeToString())
    if config:
        with open(os.path.join(folder, "survey_config.json"), "w") as file:
            json.dump(config, file)
    return path + ".data"


write("plain")
write("fixed", rows=5)
weights_file = write("external", location="m.onnx.data")
write("parent", location="../external/m.onnx.data")
write("absolute", location=weights_file)
os.symlink(weights_file, write("link", location="m.onnx.data-link") + "-link")
os.remove(write("missing", location="m.onnx.data"))
os.truncate(write("short", location="m.onnx.data"), 10)
write("unnamed", listed=None)
write("miscounted", listed=["x", "err"])
write("wide", outputs=3)
write("newer", metadata={"uncleval_format": "2"})
write("science", inputs=["x", "err", "psfFlux"], listed=["x", "err", "psfFlux"])
write("bandless", inputs=["x", "err"], listed=["x", "err"])
write("configured", inputs=["x", "err"], listed=["x", "err"], config={"img": "diff"})
