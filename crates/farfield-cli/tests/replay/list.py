"""Replays a capture. Prints its labels as paths, each with the work under it, and the names of its textures."""

import json
import sys

import renderdoc as rd

WORK = rd.ActionFlags.Drawcall | rd.ActionFlags.Dispatch | rd.ActionFlags.Copy | rd.ActionFlags.Clear


def count_work(actions, path, labels):
    total = 0
    for action in actions:
        if action.flags & rd.ActionFlags.PushMarker:
            inner = path + [action.customName]
            work = count_work(action.children, inner, labels)
            labels["/".join(inner)] = labels.get("/".join(inner), 0) + work
            total += work
        else:
            total += bool(action.flags & WORK) + count_work(action.children, path, labels)
    return total


rd.InitialiseReplay(rd.GlobalEnvironment(), [])
capture = rd.OpenCaptureFile()
opened = capture.OpenFile(sys.argv[1], "", None)
if not opened.OK():
    sys.exit(opened.Message())
replayed, controller = capture.OpenCapture(rd.ReplayOptions(), None)
if not replayed.OK():
    sys.exit(replayed.Message())

labels = {}
count_work(controller.GetRootActions(), [], labels)
names = {resource.resourceId: resource.name for resource in controller.GetResources()}
textures = {names[texture.resourceId]: [texture.width, texture.height] for texture in controller.GetTextures()}
print(json.dumps({"labels": labels, "textures": textures}))

controller.Shutdown()
capture.Shutdown()
rd.ShutdownReplay()
